#include "solver/system/initial_state.hpp"

#include "solver/common/validate.hpp"
#include "solver/system/m1_moments.hpp"

namespace radverify {
namespace {

void sample_initial_moments(const Discretisation& run, M1Moments& distribution,
                            std::span<const double> x, std::span<double> values) {
  const Problem& problem = run.problem;
  const std::size_t size = x.size();
  if (problem.manufactured) {
    for (int l = 0; l < run.moments; ++l) {
      problem.manufactured->moments[l].evaluate(x, 0, {}, values.subspan(l * size, size));
    }
    return;
  }
  std::vector<double> flux(size);
  problem.initial_energy.evaluate(x, 0, {}, values.first(size));
  problem.initial_flux.evaluate(x, 0, {}, flux);
  require_non_negative(problem.initial_energy, "initial.E", x, 0, values.first(size));
  for (std::size_t i = 0; i < size; ++i) {
    const double f = flux[i] == 0 ? 0 : flux[i] / (problem.c * values[i]);
    require_realizable(problem.initial_flux, "initial.F", x[i], 0, f);
    const std::vector<double>& shape = distribution(clamped(f, -1, 1));
    for (int l = 1; l < run.moments; ++l) values[l * size + i] = values[i] * shape[l];
  }
}

}  // namespace

Rows initial_state(const Discretisation& run) {
  const Problem& problem = run.problem;
  M1Moments distribution(run.moments);
  const auto sample = [&](std::span<const double> x, std::span<double> values) {
    sample_initial_moments(run, distribution, x, values);
    if (problem.material) {
      const Coefficient& temperature =
          problem.manufactured ? problem.manufactured->temperature : problem.initial_temperature;
      const std::span<double> material = values.last(x.size());
      temperature.evaluate(x, 0, {}, material);
      require_non_negative(temperature, "initial.T", x, 0, material);
      for (double& value : material) value = problem.material->energy(value);
    }
    for (double& value : values) value /= run.energy_unit;
  };
  Rows state = run.make_state();
  run.grid.project_function(sample, run.ledger_row() / run.grid.modes, state[0]);
  return state;
}

}  // namespace radverify
