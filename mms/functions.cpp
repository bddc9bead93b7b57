#include "mms/functions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "expression/compile.hpp"
#include "mms/manufactured.hpp"

namespace radverify {
namespace {

/// `along` gives the function of x, t and T at one mu.
ExactFunction pointwise(const NamedFormula& named, double factor,
                        const std::function<Coefficient(double mu)>& along) {
  const bool of_mu = named.third == Variable::mu;
  const auto evaluate = [=](std::span<const double> x, std::span<const double> t,
                            std::span<const double> third) {
    std::vector<double> values(x.size(), Sample::unknown);
    std::map<double, Coefficient> by_mu;
    for (std::size_t first = 0, end = 1; first < x.size(); first = end++) {
      const double mu = of_mu ? third[first] : 0;
      if (std::isnan(mu)) continue;
      while (end < x.size() && t[end] == t[first] && (!of_mu || third[end] == mu)) ++end;
      if (!by_mu.contains(mu)) by_mu.emplace(mu, along(mu));
      const std::size_t count = end - first;
      by_mu.at(mu).evaluate(x.subspan(first, count), t[first],
                            of_mu || third.empty() ? third.first(0) : third.subspan(first, count),
                            std::span(values).subspan(first, count));
    }
    for (double& value : values) value *= factor;
    return values;
  };
  return {named.name, named.third, evaluate};
}

ExactFunction pointwise(const NamedFormula& named, double factor, const Coefficient& coefficient) {
  return pointwise(named, factor, std::function([coefficient](double) { return coefficient; }));
}

std::string forcing_name(int moment) {
  return moment == 0 ? "forcing_E" : moment == 1 ? "forcing_F" : fmt::format("forcing_u{}", moment);
}

}  // namespace

std::vector<NamedFormula> named_formulas(const ExactEquations& e) {
  const ExactFormulas& exact = *e.solution.exact;
  const double c = e.solution.problem.c;
  std::vector<NamedFormula> formulas;
  const auto add = [&](std::string name, const Expression& formula,
                       std::optional<Variable> third = std::nullopt) {
    formulas.push_back({std::move(name), formula, third});
  };
  add("exact_E", e.moments[0]);
  add("exact_F", e.energy_flux());
  if (exact.temperature) add("exact_T", e.temperature);
  if (!e.closure) add("exact_psi", c * e.distribution, Variable::mu);
  if (e.closure && e.order() > 0) add("exact_P", e.flux(1));
  for (int l = 2; l <= e.order(); ++l) add(fmt::format("exact_u{}", l), e.moments[l]);
  add("sigma_a", exact.sigma_a, Variable::temperature);
  add("sigma_s", exact.sigma_s, Variable::temperature);
  add("source", exact.source);
  if (!e.closure) add("forcing_psi", e.distribution_forcing(), Variable::mu);
  for (int l = 0; e.closure && l <= e.order(); ++l) {
    add(forcing_name(l), (l == 1 ? c : 1) * e.moment_forcing(l));
  }
  if (exact.temperature) add("forcing_material", e.material_forcing());
  return formulas;
}

ExactFunctions exact_functions(const Case& solution, std::string_view model) {
  const ManufacturedProblem made = manufacture(solution, model);
  const Manufactured& solved = *made.problem.manufactured;
  const ExactEquations equations(solution, model);
  const int last = equations.order();
  ExactFunctions all{.model = equations.model,
                     .closed_form = !equations.closure || equations.closed_flux,
                     .unexercised = made.unexercised};
  const auto function_of = [&](const NamedFormula& named) {
    if (named.third == Variable::mu) {
      return pointwise(named, 1, std::function([formula = named.formula](double mu) {
                         return compile(substitute(formula, Variable::mu, mu));
                       }));
    }
    if (named.name == "exact_F") return pointwise(named, 1, made.flux);
    if (named.name == "exact_P" && last == 1) return pointwise(named, 1, solved.last_flux);
    if (named.name == forcing_name(last)) {
      return pointwise(named, last == 1 ? solution.problem.c : 1, solved.moment_forcing.back());
    }
    return pointwise(named, 1, compile(named.formula));
  };
  std::ranges::transform(named_formulas(equations), std::back_inserter(all.functions), function_of);
  return all;
}

}  // namespace radverify
