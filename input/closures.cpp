#include "input/closures.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <mutex>

#include "expression/compile.hpp"
#include "expression/print.hpp"
#include "expression/suggest.hpp"
#include "input/text.hpp"
#include "radverify/eddington.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

std::mutex formula_closures_mutex;
std::map<std::string, Formula> formula_closures;

/// `chi` has x in the place of f.
EddingtonFactor eddington_factor_of(const Expression& chi) {
  const Coefficient value = compile(chi);
  const Coefficient slope = compile(derivative(chi, Variable::x));
  return {
      [value](std::span<const double> f, std::span<double> out) { value.evaluate(f, 0, {}, out); },
      [value, slope](Dual f) { return Dual(value(f.value), slope(f.value) * f.slope); },
      [chi](const Symbol& f) { return Symbol(print_formula(chi, f.text)); }};
}

bool same_formula(const Expression& a, const Expression& b) {
  const Tape tape(std::vector{a, b});
  return tape.outputs[0] == tape.outputs[1];
}

}  // namespace

void register_formula_closure(const std::string& name, const TomlValue& table,
                              const FormulaReader& reader) {
  const TomlValue& text = table.at("chi");
  const Formula chi = reader.formula(text, {{"f", Variable::x}});
  const TomlValue* description = table.find("description");
  const std::string summary =
      description != nullptr ? description->text() : "defined at " + chi.origin;
  const std::lock_guard lock(formula_closures_mutex);
  if (const auto earlier = formula_closures.find(name); earlier != formula_closures.end()) {
    if (same_formula(earlier->second.expression, chi.expression)) return;
    text.fail(
        fmt::format("the closure '{}' already has another formula or other parameters, from "
                    "{}; one name stands for one closure throughout a command",
                    name, earlier->second.origin));
  }
  try {
    static_cast<void>(print_formula(chi.expression, "f"));  // refuses one too long to write out
    register_closure(name, summary, eddington_factor_of(chi.expression));
  } catch (const InputError& error) {
    text.fail(error.what());
  }
  formula_closures.emplace(name, chi);
}

std::vector<std::string> forget_formula_closures() {
  const std::lock_guard lock(formula_closures_mutex);
  std::vector<std::string> names;
  names.reserve(formula_closures.size());
  for (const auto& [name, formula] : formula_closures) names.push_back(name);
  formula_closures.clear();
  return names;
}

std::string load_model(std::string_view name_or_path) {
  std::string path(name_or_path);
  if (!lower_case(path).ends_with(".toml")) return path;
  const TomlValue file = TomlValue::parse(read_text(path, max_toml_bytes), path);
  file.require_format(1);
  file.allow_only({"format", "name", "description", "chi", "parameters"});
  const TomlValue* given = file.find("name");
  std::string name = given != nullptr ? given->text() : std::filesystem::path(path).stem().string();
  register_formula_closure(name, file, FormulaReader(file, {}));
  return name;
}

}  // namespace radverify
