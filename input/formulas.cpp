#include "input/formulas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "expression/suggest.hpp"
#include "input/text.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// A parameter that every case has, so that its domain can grow with the time asked for.
constexpr const char* last_time = "last_time";

Expression parse_at(std::string_view place, std::string_view text, const Scope& scope) {
  try {
    return parse_formula(text, scope);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", place, error.what()));
  }
}

double finite_at(std::string_view place, const Expression& expression) {
  const double value = expression.constant().value();
  if (!std::isfinite(value)) throw InputError(fmt::format("{}: is {}, not finite", place, value));
  return value;
}

std::map<std::string, double> read_overrides(const std::vector<std::string>& overrides,
                                             const std::vector<std::string>& names,
                                             std::string_view source) {
  std::map<std::string, double> values;
  for (const std::string_view text : overrides) {
    const std::string place = fmt::format("--set {}", text);
    const std::size_t sign = text.find('=');
    if (sign == std::string::npos) throw InputError(place + ": expected NAME=VALUE");
    const std::string name(trimmed(text.substr(0, sign)));
    if (name != last_time && std::ranges::find(names, name) == names.end()) {
      throw InputError(fmt::format("{}: {} has no parameter '{}'{}", place, source, name,
                                   names.empty() ? ", nor any other" : suggestion(name, names)));
    }
    values[name] = finite_at(place, parse_at(place, text.substr(sign + 1), {}));
  }
  return values;
}

}  // namespace

bool names_steady_state(const TomlValue& times) {
  const std::vector<const TomlValue*> items = times.items();
  const auto is_steady = [](const TomlValue* item) {
    return item->kind() == TomlValue::Kind::text && item->text() == "steady";
  };
  if (std::ranges::none_of(items, is_steady)) return false;
  if (items.size() > 1) times.fail("the steady state must be the only time");
  return true;
}

FormulaReader::FormulaReader(const TomlValue& file, const std::vector<std::string>& overrides) {
  read_constants(file, false);
  read_parameters(file, overrides);
  read_constants(file, true);
}

/// Constants that are numbers come before the parameters, and those that are formulas after.
void FormulaReader::read_constants(const TomlValue& file, bool formulas) {
  const TomlValue* constants = file.find("constants");
  if (constants != nullptr) constants->allow_only({"c", "a", "reduced_c"});
  for (const char* name : {"c", "a"}) {
    const TomlValue* value = constants != nullptr ? constants->find(name) : nullptr;
    if (value == nullptr) {
      scope_[name] = 1;
    } else if ((value->kind() == TomlValue::Kind::text) == formulas) {
      scope_[name] = number(*value);
      if (constant(name) <= 0) value->fail("must be positive");
    }
  }
}

void FormulaReader::read_parameters(const TomlValue& file,
                                    const std::vector<std::string>& overrides) {
  const TomlValue* table = file.find("parameters");
  const auto members = table != nullptr ? std::span(table->members()) : std::span<TomlValue>();
  std::vector<std::string> names;
  for (const TomlValue& member : members) names.push_back(member.key());
  const std::map<std::string, double> values = read_overrides(overrides, names, file.place());
  if (values.contains(last_time)) {
    scope_[last_time] = values.at(last_time);
  } else if (const TomlValue* times = file.find("times");
             times != nullptr && !times->items().empty()) {
    const TomlValue& last = *times->items().back();
    if (last.kind() == TomlValue::Kind::number) scope_[last_time] = last.number();
  }
  for (const TomlValue& member : members) {
    const std::string& name = member.key();
    const auto is_name = [&](const char* taken) { return name == taken; };
    if (!is_free_name(name) ||
        std::ranges::any_of(std::array{"x", "t", "T", "mu", "c", "a", last_time}, is_name)) {
      member.fail(
          "a parameter's name is made of letters, digits and _, and is none of x, t, T, mu, c, a, "
          "pi, last_time or a function");
    }
    const double written = number(member);
    const double value = values.contains(name) ? values.at(name) : written;
    modified_ = modified_ || value != written;
    scope_[name] = value;
    parameters_.push_back({name, value});
  }
}

double FormulaReader::constant(const std::string& name) const {
  return scope_.at(name).constant().value();
}

Formula FormulaReader::formula(const TomlValue& value, const Scope& variables) const {
  if (value.kind() != TomlValue::Kind::text) return {value.number(), value.place()};
  if (variables.empty()) return {parse_at(value.place(), value.text(), scope_), value.place()};
  Scope scope = variables;
  scope.insert(scope_.begin(), scope_.end());
  return {parse_at(value.place(), value.text(), scope), value.place()};
}

double FormulaReader::number(const TomlValue& value) const {
  return finite_at(value.place(), formula(value, {}).expression);
}

std::vector<double> FormulaReader::numbers(const TomlValue& array) const {
  std::vector<double> values;
  for (const TomlValue* item : array.items()) values.push_back(number(*item));
  return values;
}

}  // namespace radverify
