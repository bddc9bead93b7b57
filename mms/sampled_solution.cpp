#include "mms/sampled_solution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "expression/compile.hpp"
#include "mms/angular.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// Calls `refuse` with the value and the place where `formula` is least or not finite, if that
/// value is not allowed.
template <class Allowed, class Refuse>
void require_of_least(const SampleGrid& grid, const Expression& formula, Allowed allowed,
                      Refuse refuse) {
  const std::vector<double> values = grid.values(formula);
  auto worst = std::ranges::find_if_not(values, [](double v) { return std::isfinite(v); });
  if (worst == values.end()) worst = std::ranges::min_element(values);
  if (std::isfinite(*worst) && allowed(*worst)) return;
  throw InputError(refuse(*worst, grid.place(worst - values.begin())));
}

void require_at_least_zero(const SampleGrid& grid, const Expression& formula,
                           std::string_view origin, std::string_view name) {
  const double round_off = 1e-14 * grid.size_of(formula);
  require_of_least(
      grid, formula, [&](double value) { return value >= -round_off; },
      [&](double value, const std::string& place) {
        return fmt::format("{}: {} is {:g} at {}; it must be finite and not negative", origin, name,
                           value, place);
      });
}

void require_finite(const SampleGrid& grid, const Expression& formula, std::string_view origin,
                    std::string_view name) {
  require_of_least(
      grid, formula, [](double) { return true; },
      [&](double, const std::string& place) {
        return fmt::format("{}: {} is not finite at {}", origin, name, place);
      });
}

void require_realizable_solution(const ExactEquations& e, const SampleGrid& grid) {
  const ExactFormulas& exact = *e.solution.exact;
  if (exact.intensity) {
    std::vector<double> directions = double_gauss(24).points;
    directions.insert(directions.end(), {-1.0, 1.0});
    for (const double mu : directions) {
      require_at_least_zero(grid, substitute(exact.intensity->expression, Variable::mu, mu),
                            e.origin(), fmt::format("psi(mu = {:.3g})", mu));
    }
  }
  const Expression& energy = e.moments[0];
  require_at_least_zero(grid, energy, e.origin(), "E");
  const bool strictly = e.closure && e.closure->realizable;
  if (strictly) {
    require_of_least(
        grid, energy, [](double value) { return value > 0; },
        [&](double, const std::string& place) {
          return fmt::format("{}: E is 0 at {}; {} needs E > 0", e.origin(), place, e.model);
        });
  }
  if (e.order() == 0) return;
  const double round_off = strictly ? 0 : 1e-14 * grid.size_of(energy);
  const Expression flux = abs(e.moments[1]);
  const bool on_edge_allowed = !strictly || e.order() == 1;
  require_of_least(
      grid, where(flux < round_off + 1e-300, 0, -flux / energy),
      [&](double minus_f) { return -minus_f <= (on_edge_allowed ? 1 + 1e-14 : 1 - 1e-14); },
      [&](double minus_f, const std::string& place) {
        return fmt::format("{}: not realizable: |F|/(cE) = {:.6g} at {}; it must be below 1",
                           exact.flux ? exact.flux->origin : e.origin(), -minus_f, place);
      });
}

void require_valid_medium(const ExactEquations& e, const SampleGrid& grid) {
  const Problem& p = e.solution.problem;
  if (const auto& temperature = e.solution.exact->temperature) {
    require_at_least_zero(grid, e.temperature, temperature->origin, "T");
    require_finite(grid, e.material_forcing(), temperature->origin, "the material's forcing");
  }
  require_at_least_zero(grid, e.sigma_a, p.sigma_a.origin, "its value");
  require_at_least_zero(grid, e.sigma_s, p.sigma_s.origin, "its value");
  require_at_least_zero(grid, e.source, p.source.origin, "its value");
}

void require_idle_control(const ExactEquations& e, const SampledSolution& sampled) {
  double least_delta = 1;
  std::size_t worst = 0;
  for (std::size_t i = 0; i < sampled.fluxes.size(); ++i) {
    const LastFlux<Dual>& flux = sampled.fluxes[i];
    if (!std::isfinite(flux.total.value + flux.total.slope)) {
      throw InputError(fmt::format("{}: the flux of {} or its derivative is not finite at {}",
                                   e.origin(), e.model, sampled.grid.place(i)));
    }
    const double y = flux.correction.value;
    const double bound = (y < 0 ? flux.closing.lower : flux.closing.upper).value;
    if (e.closure->control == Control::clamp && y != 0 && bound / y < least_delta) {
      least_delta = bound / y;
      worst = i;
    }
  }
  if (least_delta == 1) return;
  throw InputError(fmt::format(
      "{}: the control parameter of {} acts on this solution: delta = {:.3g} at {}. The flux has "
      "a kink there, so no order can be measured; raise the opacity, or lower the gradients, "
      "|F|/(cE) or the source",
      e.origin(), e.model, least_delta, sampled.grid.place(worst)));
}

}  // namespace

SampledSolution sample_solution(const ExactEquations& equations) {
  const Problem& problem = equations.solution.problem;
  // A closure without a closed form costs a nonlinear solve at each point.
  const bool is_costly = equations.closure && !equations.closed_flux;
  SampledSolution result{is_costly ? SampleGrid(problem, 9, 65) : SampleGrid(problem, 17, 129)};
  const SampleGrid& grid = result.grid;
  require_realizable_solution(equations, grid);
  require_valid_medium(equations, grid);
  for (int l = 0; l <= std::min(equations.order(), 1); ++l) {
    require_finite(grid, equations.moment_forcing(l), equations.origin(), "the forcing");
  }
  require_continuous(equations, grid);
  if (equations.closure) {
    const LastFluxSampler sampler(equations);
    for (const SampleGrid::Row& row : grid.rows()) {
      for (LastFlux<Dual>& flux : sampler(row.x, row.t)) result.fluxes.push_back(std::move(flux));
    }
    require_idle_control(equations, result);
  }
  require_fitting_boundaries(equations, result);
  return result;
}

}  // namespace radverify
