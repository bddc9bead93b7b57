#include "input/table_columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <tuple>
#include <utility>

#include "expression/suggest.hpp"
#include "input/table_lines.hpp"
#include "input/table_rows.hpp"
#include "input/table_titles.hpp"
#include "input/text.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// The parts of --columns. A comma in brackets belongs to a formula.
std::vector<std::string> choices_in(std::string list) {
  constexpr char inner_comma = '\x1f';
  int depth = 0;
  for (char& c : list) {
    depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    if (c == ',' && depth > 0) c = inner_comma;
  }
  FieldSplitter splitter;
  const std::vector<std::string_view>& fields = splitter.split(list, Separator::comma);
  std::vector<std::string> choices(fields.begin(), fields.end());
  for (std::string& choice : choices) std::ranges::replace(choice, inner_comma, ',');
  return choices;
}

bool may_be_formula(std::string_view text) {
  return text.find_first_of("+-*/^([") != std::string_view::npos;
}

}  // namespace

ColumnFinder::ColumnFinder(const TableRequest& request)
    : request_(request), names_(request.required) {
  names_.insert(names_.end(), request.optional.begin(), request.optional.end());
  if (request.columns.empty()) return;
  const std::vector<std::string> choices = choices_in(request.columns);
  if (request.columns.find('=') == std::string::npos) listed_ = choices.size();
  try {
    if (choices.empty()) throw InputError("a quote is never closed");
    for (std::size_t i = 0; i < choices.size(); ++i) read_choice(choices[i], i);
  } catch (const InputError& error) {
    throw InputError(fmt::format("--columns {}: {}", request.columns, error.what()));
  }
  for (const std::string& name : request.required) {
    if (listed_ == 0 || by_position_.contains(name)) continue;
    throw MissingColumn(fmt::format("--columns {}: {} is missing", request.columns, name));
  }
}

void ColumnFinder::read_choice(std::string_view choice, std::size_t position) {
  if (listed_ > 0 && (choice.empty() || choice == "-" || choice == "_")) return;
  const std::size_t sign = choice.find('=');
  const std::string_view word = trimmed(choice.substr(0, sign));
  const auto name = std::ranges::find_if(
      names_, [&](const std::string& each) { return match_title(word, each) <= TitleMatch::word; });
  if (name == names_.end()) {
    throw InputError(fmt::format("'{}' is none of {}; {}", word, listed_titles(names_),
                                 listed_ > 0 ? "write - to skip a column" : "write NAME=COLUMN"));
  }
  if (by_position_.contains(*name) || by_text_.contains(*name)) {
    throw InputError(*name + " stands twice");
  }
  if (listed_ > 0) {
    by_position_[*name] = position;
    return;
  }
  if (sign == std::string::npos)
    throw InputError(fmt::format("write {}=COLUMN, as for the others", word));
  const std::string_view column = trimmed(choice.substr(sign + 1));
  const std::optional<double> number = parse_number(column);
  if (!number) {
    by_text_[*name] = column;
  } else if (*number >= 1 && *number < 1e9 && *number == std::round(*number)) {
    by_position_[*name] = static_cast<std::size_t>(*number) - 1;
  } else {
    throw InputError("columns are numbered from 1; a constant stands in brackets, as in t=(0.5)");
  }
}

bool ColumnFinder::needs_header() const {
  const auto placed = [&](const std::string& name) {
    const auto text = by_text_.find(name);
    if (text == by_text_.end()) return by_position_.contains(name);
    try {
      std::ignore = ColumnFormula(text->second, by_position_, request_.constants);
      return true;
    } catch (const InputError&) {
      return false;
    }
  };
  return request_.columns.empty() || !std::ranges::all_of(request_.required, placed) ||
         !std::ranges::all_of(by_text_, placed, &decltype(by_text_)::value_type::first);
}

std::vector<std::size_t> ColumnFinder::candidates(const std::string& name,
                                                  const std::vector<std::string>& titles) const {
  if (!by_text_.contains(name)) {
    std::vector<std::size_t> found = best_matches(titles, name);
    const auto alias = request_.aliases.find(name);
    return found.empty() && alias != request_.aliases.end() ? best_matches(titles, alias->second)
                                                            : found;
  }
  const std::string title(trimmed(without_units(by_text_.at(name))));
  std::vector<std::size_t> found = best_matches(titles, title);
  std::erase_if(found, [&](std::size_t i) {
    return title.empty() || match_title(titles[i], title) > TitleMatch::word;
  });
  return found;
}

std::string ColumnFinder::formula_for(const std::string& name,
                                      const std::vector<std::string>& titles) const {
  if (by_text_.contains(name)) return may_be_formula(by_text_.at(name)) ? by_text_.at(name) : "";
  if (name != "E" || !request_.constants.contains("a")) return "";
  const std::vector<std::size_t> found = best_matches(titles, "Trad");
  return found.size() == 1 ? fmt::format("a*[{}]^4", titles[found[0]]) : "";
}

std::size_t ColumnFinder::matches(const std::vector<std::string>& titles) const {
  return std::ranges::count_if(names_, [&](const std::string& name) {
    if (!candidates(name, titles).empty()) return true;
    const std::string formula = formula_for(name, titles);
    return std::ranges::any_of(titles, [&](const std::string& title) {
      return !title.empty() && !parse_number(title) && !may_be_formula(title.substr(0, 1)) &&
             formula.find(title) != std::string::npos;
    });
  });
}

ColumnPlan ColumnFinder::find(const std::vector<std::string>& titles,
                              std::string_view place) const {
  ColumnPlan plan{by_position_};
  if (listed_ > 0) return plan;
  std::set<std::size_t> chosen;  // a column that the user gave one meaning gets no second
  for (const auto& [name, index] : by_position_) chosen.insert(index);
  for (const auto& [name, text] : by_text_) {
    for (const std::size_t index : candidates(name, titles)) chosen.insert(index);
  }
  std::map<std::string, std::string> formulas;
  for (const std::string& name : names_) {
    if (plan.indices.contains(name)) continue;
    const bool renamed = by_text_.contains(name);
    std::vector<std::size_t> found = candidates(name, titles);
    if (!renamed) std::erase_if(found, [&](std::size_t index) { return chosen.contains(index); });
    if (found.size() > 1 && std::ranges::count(request_.repeatable, name) == 0) {
      throw InputError(fmt::format(
          "{}: columns {} and {} both stand for {}{}; choose with --columns {}=NUMBER", place,
          found[0] + 1, found[1] + 1, name,
          lower_case(name) == "t" ? " (t is the time and T the temperature)" : "", name));
    }
    for (std::size_t i = 0; i < found.size(); ++i) plan.indices[repeat_of(name, i)] = found[i];
    if (!found.empty()) continue;
    if (std::string formula = formula_for(name, titles); !formula.empty()) {
      formulas[name] = std::move(formula);
    } else if (renamed || std::ranges::count(request_.required, name) > 0) {
      throw MissingColumn(
          fmt::format("{}: no column '{}' among {}; name it with --columns {}=TITLE", place,
                      renamed ? by_text_.at(name) : name, listed_titles(titles), name));
    }
  }
  std::map<std::string, std::size_t> words = plan.indices;
  for (std::size_t i = titles.size(); i-- > 0;) words[titles[i]] = i;
  for (const auto& [name, text] : formulas) {
    try {
      plan.formulas.emplace(name, ColumnFormula(text, words, request_.constants));
    } catch (const InputError& error) {
      throw MissingColumn(
          fmt::format("{}: no column '{}' among {}, nor is it a formula of them: {}", place, text,
                      listed_titles(titles), error.what()));
    }
  }
  return plan;
}

std::string ColumnFinder::describe(const ColumnPlan& plan,
                                   const std::vector<std::string>& titles) const {
  std::vector<std::string> parts;
  for (const std::string& name : names_) {
    if (plan.formulas.contains(name))
      parts.push_back(name + " is " + plan.formulas.at(name).text());
    const auto index = plan.indices.find(name);
    if (index == plan.indices.end() || index->second >= titles.size()) continue;
    if (plan.indices.contains(repeat_of(name, 1))) continue;  // each goes by its title
    std::vector<std::string> rivals;
    for (const std::string& title : titles) {
      const bool taken = &title == &titles[index->second];
      if (!taken && match_title(title, name) != TitleMatch::none) rivals.push_back(title);
    }
    if (titles[index->second] == name && rivals.empty()) continue;
    parts.push_back(fmt::format("{} is column '{:.40}'{}", name, titles[index->second],
                                rivals.empty() ? "" : " (not " + listed_titles(rivals) + ")"));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace radverify
