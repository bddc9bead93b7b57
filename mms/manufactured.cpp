#include "mms/manufactured.hpp"

#include <functional>

#include <algorithm>
#include "expression/compile.hpp"
#include "mms/equations.hpp"
#include "mms/sampled_solution.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// `base` plus a function of the sampled last flux and of x.
Coefficient plus_sampled(const Coefficient& base, const std::function<double(Dual, double)>& part,
                         const std::shared_ptr<const LastFluxSampler>& sampler) {
  Coefficient sum = base;
  sum.constant.reset();
  sum.same_at = std::equal_to<>();
  sum.evaluate = [=](std::span<const double> x, double t, std::span<const double> temperature,
                     std::span<double> values) {
    base.evaluate(x, t, temperature, values);
    const std::vector<LastFlux<Dual>> fluxes = (*sampler)(x, t);
    for (std::size_t i = 0; i < x.size(); ++i) values[i] += part(fluxes[i].total, x[i]);
  };
  return sum;
}

std::function<Coefficient(double)> along_direction(const Expression& formula,
                                                   const std::string& origin) {
  return [=](double mu) { return compile(substitute(formula, Variable::mu, mu), origin); };
}

void require_steady_formulas(const Case& solution) {
  const ExactFormulas& exact = *solution.exact;
  std::vector formulas{exact.sigma_a, exact.sigma_s, exact.source};
  for (const auto* each : {&exact.energy, &exact.flux, &exact.intensity, &exact.temperature}) {
    if (*each) formulas.push_back((*each)->expression);
  }
  if (std::ranges::any_of(formulas,
                          [](const Expression& each) { return each.depends_on(Variable::t); })) {
    throw InputError(solution.source +
                     " has no steady state: its exact solution or its medium depends on t");
  }
}

}  // namespace

ManufacturedProblem manufacture(const Case& solution, std::string_view model) {
  if (solution.exact && solution.problem.times.back() == steady_time)
    require_steady_formulas(solution);
  const ExactEquations equations(solution, model);
  const std::string& origin = equations.origin();
  ManufacturedProblem result{
      .problem = solution.problem,
      .energy = compile(equations.moments[0], origin),
      .flux = compile(equations.energy_flux(), origin),
      .unexercised = unexercised_terms(equations, sample_solution(equations))};
  Manufactured& exact = result.problem.manufactured.emplace();
  if (const auto& temperature = solution.exact->temperature) {
    exact.temperature = compile(equations.temperature, temperature->origin);
    exact.material_forcing =
        compile(with_waves_split(equations.material_forcing()), temperature->origin);
  }
  for (const Expression& moment : equations.moments)
    exact.moments.push_back(compile(moment, origin));
  if (!equations.closure) {
    exact.intensity = along_direction(equations.distribution, origin);
    exact.intensity_forcing =
        along_direction(with_waves_split(equations.distribution_forcing()), origin);
  } else {
    exact.last_flux = compile(equations.flux(equations.order()), origin);
    for (int l = 0; l <= equations.order(); ++l) {
      exact.moment_forcing.push_back(
          compile(with_waves_split(equations.moment_forcing(l)), origin));
    }
    if (!equations.closed_flux) {
      const auto sampler = std::make_shared<const LastFluxSampler>(equations);
      const double c = solution.problem.c;
      Coefficient& forcing = exact.moment_forcing.back();
      const double spread =
          solution.problem.geometry == Geometry::sphere ? equations.order() + 2 : 0;
      const auto streaming = [c, spread, width = equations.domain_width()](Dual flux, double x) {
        return c * (flux.slope + (spread > 0 ? spread * over_radius(flux, x, width).value : 0));
      };
      forcing = plus_sampled(forcing, streaming, sampler);
      exact.last_flux =
          plus_sampled(exact.last_flux, [](Dual flux, double) { return flux.value; }, sampler);
      if (equations.order() == 0) {
        result.flux = plus_sampled(0, [c](Dual flux, double) { return c * flux.value; }, sampler);
      }
    }
  }
  validate(result.problem);
  return result;
}

}  // namespace radverify
