#include "input/case.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <utility>

#include "cases/embedded.hpp"
#include "expression/compile.hpp"
#include "expression/suggest.hpp"
#include "input/choices.hpp"
#include "input/closures.hpp"
#include "input/formulas.hpp"
#include "input/text.hpp"
#include "input/toml.hpp"
#include "radverify/errors.hpp"
#include "solver/common/jumps.hpp"
#include "solver/common/limits.hpp"
#include "solver/common/mesh.hpp"

namespace radverify {
namespace {

constexpr int newest_case_format = 1;

class CaseReader {
 public:
  CaseReader(const TomlValue& file, const std::vector<std::string>& overrides, Case& result)
      : file_(file), reader_(file, overrides), result_(result), problem_(result.problem) {}

  void read() {
    result_.parameters = reader_.parameters();
    result_.modified = reader_.modified();
    if (const TomlValue* text = file_.find("description")) result_.description = text->text();
    problem_.c = reader_.constant("c");
    problem_.a = reader_.constant("a");
    read_reduced_light();
    read_times();
    if (file_.find("domain") == nullptr) file_.fail("domain.x is missing: [domain] x = [0, 1]");
    read_domain(file_.at("domain"));
    if (const TomlValue* table = file_.find("material")) read_material(*table);
    if (const TomlValue* table = file_.find("exact")) read_exact(*table);
    if (const TomlValue* table = file_.find("medium")) read_medium(*table);
    if (const TomlValue* table = file_.find("initial")) read_initial(*table);
    if (result_.exact) problem_.left.type = problem_.right.type = BoundaryType::exact;
    if (has_centre(problem_)) problem_.left.type = BoundaryType::reflecting;
    if (const TomlValue* table = file_.find("boundary")) read_boundaries(*table);
    if (const TomlValue* flux = file_.find("boundary_flux")) result_.boundary_flux = flux_in(*flux);
    validate_problem();
    if (!result_.exact) declare_jumps(problem_);
    if (const TomlValue* name = file_.find("name")) problem_.name = name->text();
    if (const TomlValue* table = file_.find("closures")) read_closures(*table);
  }

 private:
  [[nodiscard]] Scope in_x() const {
    Scope variables{{"x", Variable::x}};
    if (problem_.geometry == Geometry::sphere) variables["r"] = Variable::x;
    for (std::size_t axis = 1; axis < result_.box.size(); ++axis) {
      variables[axis_names.at(axis)] = space_variables.at(axis);
    }
    return variables;
  }

  [[nodiscard]] Scope in_x_and_t() const {
    Scope variables = in_x();
    variables["t"] = Variable::t;
    return variables;
  }

  /// Fills `target` if the key is there, and returns the formula.
  Expression read_into(Coefficient& target, const TomlValue& table, std::string_view key,
                       const Scope& variables) const {
    const TomlValue* value = table.find(key);
    if (value == nullptr) return 0;
    const Formula formula = reader_.formula(*value, variables);
    if (formula.expression.depends_on(Variable::temperature)) require_material(*value);
    if (result_.box.empty()) target = compile(formula.expression, formula.origin);
    target.origin = formula.origin;
    return formula.expression;
  }

  void require_no_parameter(const std::string& name, const TomlValue& cause) const {
    if (std::ranges::count(reader_.parameters(), name, &Parameter::name) == 0) return;
    cause.fail(fmt::format("makes {0} a coordinate, so rename the parameter {0}", name));
  }

  void require_material(const TomlValue& value) const {
    if (!problem_.material) value.fail("there is no temperature without a [material] table");
  }

  [[nodiscard]] std::vector<double> times_in(const TomlValue& array) const {
    std::vector<double> times = reader_.numbers(array);
    if (std::ranges::any_of(times, [](double t) { return t < 0; }))
      array.fail("must not be negative");
    return times;
  }

  static BoundaryFlux flux_in(const TomlValue& value) {
    return static_cast<BoundaryFlux>(value.choice(names_of(BoundaryFlux{})));
  }

  void read_reduced_light() {
    const TomlValue* constants = file_.find("constants");
    const TomlValue* value = constants != nullptr ? constants->find("reduced_c") : nullptr;
    if (value == nullptr) return;
    const double reduced = reader_.number(*value);
    if (!(reduced > 0 && reduced <= problem_.c)) value->fail("must be positive, and at most c");
    if (file_.find("exact") != nullptr) value->fail("does not go with [exact]");
    problem_.reduced_c = reduced < problem_.c ? reduced : 0;
  }

  void read_times() {
    const TomlValue& times = file_.at("times");
    problem_.times = names_steady_state(times) ? std::vector{steady_time} : times_in(times);
    if (problem_.times.empty()) times.fail("needs at least one time");
    if (std::ranges::adjacent_find(problem_.times, std::greater_equal()) != problem_.times.end()) {
      times.fail("must increase");
    }
    if (const TomlValue* switches = file_.find("switch_times")) {
      problem_.switch_times = times_in(*switches);
      std::ranges::sort(problem_.switch_times);
    }
  }

  void read_domain(const TomlValue& table) {
    table.allow_only({"x", "y", "z", "cells", "breaks", "stretch", "geometry"});
    const std::vector<double> ends = reader_.numbers(table.at("x"));
    if (ends.size() != 2 || ends[0] >= ends[1])
      table.at("x").fail("must be [left, right], increasing");
    problem_.x_left = ends[0];
    problem_.x_right = ends[1];
    if (const TomlValue* geometry = table.find("geometry")) {
      problem_.geometry = static_cast<Geometry>(geometry->choice({"slab", "sphere"}));
    }
    if (problem_.geometry == Geometry::sphere) {
      if (ends[0] < 0) table.at("x").fail("is the radius of a sphere, and cannot be negative");
      require_no_parameter("r", table.at("geometry"));
    }
    if (table.find("y") != nullptr || table.find("z") != nullptr) read_box(table);
    if (const TomlValue* cells = table.find("cells")) {
      const double count = reader_.number(*cells);
      if (count < 1 || count > max_cells || std::abs(count - std::round(count)) > 1e-6) {
        cells->fail(fmt::format("must be a whole number from 1 to {}", max_cells));
      }
      problem_.cells = static_cast<int>(std::round(count));
    }
    if (const TomlValue* breaks = table.find("breaks")) {
      problem_.breaks = reader_.numbers(*breaks);
      std::ranges::sort(problem_.breaks);
      for (const double x : problem_.breaks) {
        if (x < ends[0] || x > ends[1]) breaks->fail(fmt::format("{} lies outside domain.x", x));
      }
    }
    if (const TomlValue* stretch = table.find("stretch")) {
      problem_.stretch = reader_.number(*stretch);
      if (problem_.stretch < 0 || problem_.stretch >= 1) stretch->fail("must be in [0, 1)");
    }
  }

  void read_box(const TomlValue& table) {
    for (const char* name : std::span(axis_names).first(table.find("z") != nullptr ? 3 : 2)) {
      const TomlValue& range = table.at(name);
      const std::vector<double> ends = reader_.numbers(range);
      if (ends.size() != 2 || ends[0] >= ends[1]) range.fail("must be [low, high], increasing");
      require_no_parameter(name, range);
      result_.box.push_back({ends[0], ends[1]});
    }
    if (problem_.geometry == Geometry::sphere) table.at("y").fail("does not go with a sphere");
    if (file_.find("exact") != nullptr) return;
    table.at("y").fail(
        "only a manufactured solution, with [exact], has more dimensions; `score --normal` lays a "
        "slab case into a box");
  }

  void read_material(const TomlValue& table) {
    table.allow_only({"heat_capacity", "exponent"});
    Material& material = problem_.material.emplace();
    if (const TomlValue* value = table.find("heat_capacity")) {
      material.heat_capacity = reader_.number(*value);
      if (material.heat_capacity <= 0) value->fail("must be positive");
    }
    if (const TomlValue* value = table.find("exponent")) {
      material.exponent = reader_.number(*value);
      if (material.exponent <= -1) value->fail("must be above -1");
    }
  }

  void read_exact(const TomlValue& table) {
    std::vector<std::string> keys{"E", "T", "models"};
    if (result_.box.empty()) keys.insert(keys.end(), {"F", "psi", "boundary_flux"});
    const auto components = std::span(flux_components).first(result_.box.size());
    for (const Field field : components) keys.push_back(name_of(field));
    table.allow_only(keys);
    ExactFormulas& exact = result_.exact.emplace();
    Scope variables = in_x_and_t();
    for (const Field field : components) {
      const TomlValue* value = table.find(name_of(field));
      exact.flux_components.push_back(
          value != nullptr ? reader_.formula(*value, variables).expression : 0);
    }
    if (const TomlValue* value = table.find("E")) exact.energy = reader_.formula(*value, variables);
    if (const TomlValue* value = table.find("F")) exact.flux = reader_.formula(*value, variables);
    if (problem_.material || table.find("T") != nullptr) {
      require_material(table.at("T"));
      exact.temperature = reader_.formula(table.at("T"), variables);
    }
    if (const TomlValue* psi = table.find("psi")) {
      if (exact.energy || exact.flux)
        psi->fail("give either psi, or E and F, which follow from it");
      variables["mu"] = Variable::mu;
      exact.intensity = reader_.formula(*psi, variables);
    } else if (!exact.energy) {
      table.fail("needs E (with F), or psi");
    }
    if (const TomlValue* models = table.find("models")) exact.models = models->texts();
    if (const TomlValue* flux = table.find("boundary_flux")) exact.boundary_flux = flux_in(*flux);
  }

  void read_medium(const TomlValue& table) {
    table.allow_only({"sigma_a", "sigma_s", "source"});
    Scope variables = in_x_and_t();
    const Expression source = read_into(problem_.source, table, "source", variables);
    variables["T"] = Variable::temperature;
    const Expression sigma_a = read_into(problem_.sigma_a, table, "sigma_a", variables);
    const Expression sigma_s = read_into(problem_.sigma_s, table, "sigma_s", variables);
    if (!result_.exact) return;
    result_.exact->source = source;
    result_.exact->sigma_a = sigma_a;
    result_.exact->sigma_s = sigma_s;
  }

  void read_initial(const TomlValue& table) {
    table.allow_only({"E", "F", "T"});
    if (result_.exact) table.fail("the initial data follow from [exact]; remove this table");
    if (const TomlValue* value = table.find("T"); value != nullptr && !is_zero(*value)) {
      require_material(*value);
    }
    const Scope variables = in_x();
    read_into(problem_.initial_energy, table, "E", variables);
    read_into(problem_.initial_flux, table, "F", variables);
    read_into(problem_.initial_temperature, table, "T", variables);
  }

  [[nodiscard]] bool is_zero(const TomlValue& value) const {
    return reader_.formula(value, in_x()).expression.constant() == 0;
  }

  void read_boundaries(const TomlValue& table) {
    table.allow_only({"left", "right"});
    if (const TomlValue* side = table.find("left")) read_boundary(*side, problem_.left);
    if (const TomlValue* side = table.find("right")) read_boundary(*side, problem_.right);
    if (has_centre(problem_) && problem_.left.type != BoundaryType::reflecting) {
      table.at("left").fail(
          "the centre of a sphere is no boundary; remove this, or start domain.x at an inner wall");
    }
    for (const Boundary* side : {&problem_.left, &problem_.right}) {
      if (result_.box.empty() || side->type == BoundaryType::periodic ||
          side->type == BoundaryType::exact)
        continue;
      table.fail("in two or three dimensions, the types are periodic and exact");
    }
    const bool left_periodic = problem_.left.type == BoundaryType::periodic;
    if (left_periodic != (problem_.right.type == BoundaryType::periodic)) {
      table.at(left_periodic ? "left" : "right").fail("is periodic, so the other end must be too");
    }
  }

  void read_boundary(const TomlValue& table, Boundary& boundary) const {
    using enum BoundaryType;
    table.allow_only({"type", "E", "f", "psi"});
    const TomlValue* type = table.find("type");
    if (type != nullptr) {  // in the order of BoundaryType
      boundary.type =
          static_cast<BoundaryType>(type->choice({"vacuum", "reflecting", "periodic", "isotropic",
                                                  "beam", "moments", "exact", "psi", "energy"}));
      if (boundary.type == exact && !result_.exact) type->fail("needs an [exact] table");
    }
    const auto read_datum = [&](Coefficient& target, const char* key, bool used, const char* users,
                                Scope variables = {}) {
      if (used) {
        variables["t"] = Variable::t;
        read_into(target, table, table.at(key).key(), variables);
      } else if (const TomlValue* value = table.find(key)) {
        value->fail(fmt::format("has no effect unless the boundary's type is {}", users));
      }
    };
    const bool lit = boundary.type == isotropic || boundary.type == beam ||
                     boundary.type == moments || boundary.type == prescribed_energy;
    read_datum(boundary.energy, "E", lit, "isotropic, beam, moments or energy");
    read_datum(boundary.reduced_flux, "f", boundary.type == moments, "moments");
    read_datum(boundary.intensity, "psi", boundary.type == any_shape, "psi", {{"mu", Variable::x}});
  }

  void read_closures(const TomlValue& table) {
    for (const TomlValue& closure : table.members()) {
      closure.allow_only({"chi", "description"});
      register_formula_closure(closure.key(), closure, reader_);
      result_.closures.push_back(closure.key());
    }
  }

  void validate_problem() const {
    Problem problem = problem_;
    problem.name = result_.source;
    if (result_.exact) {
      Manufactured& solution = problem.manufactured.emplace();
      const std::optional<Formula>& temperature = result_.exact->temperature;
      if (temperature && result_.box.empty())
        solution.temperature = compile(temperature->expression, temperature->origin);
    }
    validate(problem);
  }

  const TomlValue& file_;
  FormulaReader reader_;
  Case& result_;
  Problem& problem_;
};

std::optional<std::string_view> built_in_case(std::string_view name) {
  if (name.find('/') != std::string::npos) return std::nullopt;
  const auto text = embedded_text(fmt::format("{}.toml", name));
  return text ? text : embedded_text(fmt::format("mms/{}.toml", name));
}

std::vector<CaseListing> listings(std::string_view folder) {
  std::vector<CaseListing> all;
  for (const std::string& name : embedded_names(folder)) {
    const Case found = load_case(name);
    all.push_back({name, found.description, found.exact.value_or(ExactFormulas{}).models,
                   !found.box.empty()});
  }
  return all;
}

}  // namespace

Case parse_case(std::string text, std::string_view source,
                const std::vector<std::string>& overrides) {
  const TomlValue file = TomlValue::parse(text, source);
  file.require_format(newest_case_format);
  file.allow_only({"format", "name", "description", "times", "switch_times", "constants",
                   "parameters", "domain", "medium", "material", "initial", "boundary", "exact",
                   "closures", "boundary_flux"});
  Case result{.text = std::move(text), .source = std::string(source)};
  result.problem.name = std::filesystem::path(source).stem().string();
  CaseReader(file, overrides, result).read();
  return result;
}

Case load_case(std::string_view name_or_path, const std::vector<std::string>& overrides) {
  if (const auto text = built_in_case(name_or_path)) {
    Case result = parse_case(std::string(*text), name_or_path, overrides);
    result.built_in = true;
    return result;
  }
  const std::string path(name_or_path);
  std::error_code ignored;
  if (path != "-" && path.find_first_of("./") == std::string::npos &&
      !std::filesystem::exists(path, ignored)) {
    std::vector<std::string> names = embedded_names("");
    for (const std::string& name : embedded_names("mms/")) names.push_back(name);
    throw InputError(
        fmt::format("'{}' is neither a built-in case nor a file{}", path, suggestion(path, names)));
  }
  return parse_case(read_text(path, max_toml_bytes), path, overrides);
}

std::vector<CaseListing> list_cases() {
  return listings("");
}

std::vector<CaseListing> list_manufactured_solutions() {
  return listings("mms/");
}

}  // namespace radverify
