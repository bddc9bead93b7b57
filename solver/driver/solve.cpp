// The time loop, which lands on every output and switch time.
#include "radverify/solve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "radverify/errors.hpp"
#include "solver/boundaries/choice.hpp"
#include "solver/common/limits.hpp"
#include "solver/driver/profile.hpp"
#include "solver/state/integrator.hpp"

namespace radverify {
namespace {

std::shared_ptr<const Closure> required_closure(std::string_view model) {
  std::shared_ptr<const Closure> closure = find_closure(model);
  if (!closure) throw InputError(fmt::format("there is no closure named '{}'", model));
  return closure;
}

void require_valid_settings(const Problem& problem, const Closure& closure,
                            const Settings& settings) {
  if (!(settings.step_factor > 0 && settings.step_factor <= 1)) {
    throw InputError(
        fmt::format("the step factor must be in (0, 1], not {}", settings.step_factor));
  }
  const bool runge_kutta =
      settings.stepper == Stepper::ssprk33 || settings.stepper == Stepper::ssprk54;
  if (settings.stepper != Stepper::automatic && runge_kutta != (settings.scheme == Scheme::paper)) {
    throw InputError("the ssprk steppers go with the paper scheme, the sbdf steppers with imex");
  }
  if (closure.order == 0 && settings.scheme == Scheme::paper) {
    throw InputError(fmt::format(
        "the paper scheme is for moment systems; {} runs with the imex scheme", closure.name));
  }
  if (problem.manufactured &&
      (std::ssize(problem.manufactured->moments) != closure.order + 1 ||
       problem.manufactured->moment_forcing.size() != problem.manufactured->moments.size())) {
    throw InputError(fmt::format("{}: its manufactured solution was not made for {}", problem.name,
                                 closure.name));
  }
}

double total_energy(const Discretisation& run, const Rows& state) {
  const Grid& grid = run.grid;
  double total = row_dot(state[0], grid.widths(), grid.stride);
  if (run.problem.material) total += row_dot(state[run.material_row()], grid.widths(), grid.stride);
  return total * run.energy_unit;
}

/// Steps from t to `stop` in equal steps where stability allows it.
void advance(const Discretisation& run, Integrator& integrator, double t, double stop,
             std::int64_t& steps) {
  const double end = run.problem.times.back();
  const double allowed =
      std::min(max_steps, max_unknown_steps / (run.moments * run.grid.modes * run.grid.cells));
  while (t < stop) {
    const double stable = integrator.stable_step();
    const double needed = (end - t) / (stable * run.settings.step_factor);
    if (!(needed <= allowed)) {
      const std::string message = fmt::format(
          "{} on {}: at t = {:g} the stable step is {:.3g}, so the run would take {:.3g} steps; "
          "the limit on this mesh is {:.3g}",
          run.closure.name, run.problem.name, t, stable, needed, allowed);
      if (steps == 0) throw InputError(message);
      throw SolverError(message);
    }
    const double step = integrator.next_step(t, stable * run.settings.step_factor);
    const double remaining = std::ceil((stop - t) / step * (1 - 1e-12));
    const double next = remaining <= 1 ? stop : t + (stop - t) / remaining;
    integrator.step(t, next);
    t = next;
    if (++steps % 64 == 0 && run.settings.progress) run.settings.progress(t / end);
  }
}

void write_diagnostics(const Discretisation& run, const Rows& state, Diagnostics& diagnostics) {
  const double* ledger = state[run.ledger_row()];
  diagnostics.cells = run.grid.cells;
  diagnostics.degree = run.grid.modes - 1;
  diagnostics.energy.final = total_energy(run, state);
  diagnostics.energy.inflow = ledger[ledger_inflow] * run.energy_unit;
  diagnostics.energy.emitted = ledger[ledger_emitted] * run.energy_unit;
  diagnostics.energy.absorbed = ledger[ledger_absorbed] * run.energy_unit;
  const Tallies& tallies = run.tallies;
  diagnostics.largest_reduced_flux = tallies.largest_reduced_flux;
  diagnostics.slope_limited = tallies.slope_limited.share();
  diagnostics.realizability_limited = tallies.realizability_limited.share();
  diagnostics.temperature_limited = tallies.temperature_limited.share();
  diagnostics.means_repaired = tallies.means_repaired.share();
  diagnostics.controlled = tallies.controlled.share();
  diagnostics.regularised = tallies.regularised.share();
}

}  // namespace

BoundaryFlux boundary_flux_of(std::string_view model, const Settings& settings) {
  return chosen_boundary_flux(*required_closure(model), settings);
}

Solution solve(const Problem& problem, std::string_view model, const Settings& settings) {
  const std::shared_ptr<const Closure> closure = required_closure(model);
  validate(problem);
  require_valid_settings(problem, *closure, settings);
  require_fitting_boundary_types(problem, *closure);

  Discretisation run(problem, *closure, settings);
  const std::unique_ptr<Integrator> integrator =
      settings.scheme == Scheme::paper ? make_paper_scheme(run) : make_imex_scheme(run);
  const FlushSubnormals flush;

  std::set<double> stops(problem.times.begin(), problem.times.end());
  std::set<double> restarts{0};
  for (const double t : problem.switch_times) {
    if (t > 0 && t < problem.times.back()) restarts.insert(t), stops.insert(t);
  }

  Solution solution;
  double t = 0;
  for (const double stop : stops) {
    if (restarts.contains(t)) {
      run.begin_interval(t);
      integrator->restart(t, stop - t);
    }
    if (t == 0)
      solution.diagnostics.energy.initial = total_energy(run, integrator->snapshot(0).state);
    advance(run, *integrator, t, stop, solution.diagnostics.steps);
    t = stop;
    if (!std::ranges::binary_search(problem.times, t)) continue;
    const Snapshot snapshot = integrator->snapshot(t);
    solution.profiles.push_back(make_profile(run, snapshot, t));
    write_diagnostics(run, snapshot.state, solution.diagnostics);
  }
  if (settings.progress) settings.progress(1);
  return solution;
}

}  // namespace radverify
