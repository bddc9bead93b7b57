#include "input/table_formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "expression/operations.hpp"
#include "expression/parse.hpp"
#include "input/text.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// Each input takes the place of one of a formula's variables.
constexpr std::size_t most_inputs = static_cast<std::size_t>(Variable::mu) + 1;

std::size_t column_in_brackets(const std::string& name,
                               const std::map<std::string, std::size_t>& columns) {
  const double number = parse_number(name).value_or(0);
  if (number >= 1 && number < 1e9 && number == std::round(number)) {
    return static_cast<std::size_t>(number) - 1;
  }
  if (!columns.contains(name)) throw InputError(fmt::format("there is no column [{}]", name));
  return columns.at(name);
}

}  // namespace

ColumnFormula::ColumnFormula(const std::string& text,
                             const std::map<std::string, std::size_t>& columns,
                             const std::map<std::string, double>& constants)
    : text_(text), tape_(parse(columns, constants)) {}

Expression ColumnFormula::input(std::size_t column) {
  const std::size_t place = std::ranges::find(inputs_, column) - inputs_.begin();
  if (place == most_inputs) {
    throw InputError(fmt::format("a formula may take {} columns at most", most_inputs));
  }
  if (place == inputs_.size()) inputs_.push_back(column);
  return static_cast<Variable>(place);
}

Expression ColumnFormula::parse(const std::map<std::string, std::size_t>& columns,
                                const std::map<std::string, double>& constants) {
  Scope scope(constants.begin(), constants.end());
  std::string formula;
  for (std::size_t at = 0, end = 0; at < text_.size(); at = end) {
    const auto in_word = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    const bool bracketed = text_[at] == '[';
    if (bracketed && text_.find(']', at) == std::string::npos) {
      throw InputError("'[' is never closed");
    }
    for (end = at + 1; in_word(text_[at]) && end < text_.size() && in_word(text_[end]);) ++end;
    if (bracketed) end = text_.find(']', at) + 1;
    std::string word = text_.substr(at, end - at);
    if (bracketed) {
      const std::size_t column = column_in_brackets(word.substr(1, word.size() - 2), columns);
      word = fmt::format(" column_{} ", column + 1);
      scope.emplace(trimmed(word), input(column));
    } else if (is_free_name(word) && columns.contains(word) && !scope.contains(word)) {
      scope.emplace(word, input(columns.at(word)));
    }
    formula += word;
  }
  return parse_formula(formula, scope);
}

double ColumnFormula::operator()(const std::vector<double>& values) const {
  std::vector<double> results;
  results.reserve(tape_.steps.size());
  for (const auto& [step, operands] : tape_.steps) {
    std::array<double, 3> in{};
    std::ranges::transform(operands, in.begin(), [&](int operand) { return results[operand]; });
    results.push_back(step.constant()   ? *step.constant()
                      : step.variable() ? values.at(static_cast<std::size_t>(*step.variable()))
                                        : traits(step.operation()).evaluate(in[0], in[1], in[2]));
  }
  return results[tape_.outputs[0]];
}

}  // namespace radverify
