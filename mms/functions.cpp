#include "mms/functions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "input/choices.hpp"
#include "mms/manufactured.hpp"

namespace radverify {
namespace {

ExactFunction of_formula(const NamedFormula& named) {
  return {named.name, named.arguments, PointProgram(named.formula)};
}

/// For what only the solver's coefficient holds: a flux with no closed form.
ExactFunction of_coefficient(const NamedFormula& named, double factor,
                             const Coefficient& coefficient) {
  const auto evaluate = [=](const Points& points, std::size_t count) {
    const std::span<const double> t = points[Variable::t];
    std::vector<double> values(count);
    for (std::size_t first = 0, end = 1; first < count; first = end++) {
      while (end < count && t[end] == t[first]) ++end;
      coefficient.evaluate(points[Variable::x].subspan(first, end - first), t[first], {},
                           std::span(values).subspan(first, end - first));
    }
    for (double& value : values) value *= factor;
    return values;
  };
  return {named.name, named.arguments, evaluate};
}

/// Functions of the coordinates and of t, and perhaps of one more variable.
class FormulaList {
 public:
  explicit FormulaList(int dimensions)
      : arguments_(space_variables.begin(), space_variables.begin() + dimensions) {
    arguments_.push_back(Variable::t);
  }

  void operator()(std::string name, const Expression& formula, std::optional<Variable> more = {}) {
    all.push_back({std::move(name), formula, arguments_});
    if (more) all.back().arguments.push_back(*more);
  }

  void add_medium(const ExactFormulas& exact) {
    (*this)("sigma_a", exact.sigma_a, Variable::temperature);
    (*this)("sigma_s", exact.sigma_s, Variable::temperature);
    (*this)("source", exact.source);
  }

  std::vector<NamedFormula> all;

 private:
  std::vector<Variable> arguments_;
};

std::string forcing_name(int moment) {
  return moment == 0 ? "forcing_E" : moment == 1 ? "forcing_F" : fmt::format("forcing_u{}", moment);
}

}  // namespace

std::vector<NamedFormula> named_formulas(const ExactEquations& e) {
  const ExactFormulas& exact = *e.solution.exact;
  const double c = e.solution.problem.c;
  FormulaList add(1);
  add("exact_E", e.moments[0]);
  add("exact_F", e.energy_flux());
  if (exact.temperature) add("exact_T", e.temperature);
  if (!e.closure) add("exact_psi", c * e.distribution, Variable::mu);
  if (e.closure && e.order() > 0) add("exact_P", e.flux(1));
  for (int l = 2; l <= e.order(); ++l) add(fmt::format("exact_u{}", l), e.moments[l]);
  add.add_medium(exact);
  if (!e.closure) add("forcing_psi", e.distribution_forcing(), Variable::mu);
  for (int l = 0; e.closure && l <= e.order(); ++l) {
    add(forcing_name(l), (l == 1 ? c : 1) * e.moment_forcing(l));
  }
  if (exact.temperature) add("forcing_material", e.material_forcing());
  return add.all;
}

std::vector<NamedFormula> named_formulas(const BoxEquations& e) {
  const ExactFormulas& exact = *e.solution.exact;
  const bool has_pressure = e.closure->order > 0;
  FormulaList add(e.dimensions);
  add("exact_E", e.energy);
  for (int i = 0; i < e.dimensions; ++i)
    add(fmt::format("exact_F{}", axis_names.at(i)), e.solution.problem.c * e.flux[i]);
  if (exact.temperature) add("exact_T", e.temperature);
  for (int i = 0; i < e.dimensions && has_pressure; ++i) {
    for (int j = i; j < e.dimensions; ++j)
      add(fmt::format("exact_P{}{}", axis_names.at(i), axis_names.at(j)), e.pressure[i][j]);
  }
  add.add_medium(exact);
  add("forcing_E", e.energy_forcing());
  for (int i = 0; i < e.dimensions && has_pressure; ++i)
    add(fmt::format("forcing_F{}", axis_names.at(i)), e.flux_forcing(i));
  if (exact.temperature) add("forcing_material", e.material_forcing());
  return add.all;
}

ExactFunctions exact_functions(const Case& solution, std::string_view model) {
  if (!solution.box.empty()) {
    const BoxEquations equations(solution, model);
    ExactFunctions all{.model = std::string(model), .unexercised = examine(equations)};
    std::ranges::transform(named_formulas(equations), std::back_inserter(all.functions),
                           of_formula);
    return all;
  }
  const ManufacturedProblem made = manufacture(solution, model);
  const Manufactured& solved = *made.problem.manufactured;
  const ExactEquations equations(solution, model);
  const int last = equations.order();
  ExactFunctions all{.model = equations.model,
                     .closed_form = !equations.closure || equations.closed_flux,
                     .unexercised = made.unexercised};
  const auto function_of = [&](const NamedFormula& named) {
    if (all.closed_form) return of_formula(named);
    if (named.name == "exact_F") return of_coefficient(named, 1, made.flux);
    if (named.name == "exact_P" && last == 1) return of_coefficient(named, 1, solved.last_flux);
    if (named.name != forcing_name(last)) return of_formula(named);
    return of_coefficient(named, last == 1 ? solution.problem.c : 1, solved.moment_forcing.back());
  };
  std::ranges::transform(named_formulas(equations), std::back_inserter(all.functions), function_of);
  return all;
}

}  // namespace radverify
