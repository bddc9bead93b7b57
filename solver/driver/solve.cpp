// One run of a closure: to every output and switch time, or to the steady state.
#include "radverify/solve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "radverify/errors.hpp"
#include "solver/boundaries/choice.hpp"
#include "solver/common/plain_problem.hpp"
#include "solver/driver/profile.hpp"
#include "solver/driver/settle.hpp"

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
  if (problem.geometry == Geometry::sphere && settings.scheme == Scheme::paper) {
    throw InputError("the paper scheme is for slabs; a sphere runs with the imex scheme");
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
  double total = grid.total(state[0]);
  if (run.problem.material) total += grid.total(state[run.material_row()]);
  return total * run.energy_unit;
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

void record(const Discretisation& run, Integrator& integrator, double t, Solution& solution) {
  const Snapshot snapshot = integrator.snapshot(t);
  solution.profiles.push_back(make_profile(run, snapshot, t));
  write_diagnostics(run, snapshot.state, solution.diagnostics);
}

Solution solve_in_time(const Discretisation& run, Integrator& integrator, March& march) {
  const Problem& problem = run.problem;
  std::set<double> stops(problem.times.begin(), problem.times.end());
  std::set<double> restarts{0};
  for (const double t : problem.switch_times) {
    if (t > 0 && t < problem.times.back()) restarts.insert(t), stops.insert(t);
  }
  Solution solution;
  for (const double stop : stops) {
    if (restarts.contains(march.time())) march.restart(stop);
    if (march.time() == 0) {
      solution.diagnostics.energy.initial = total_energy(run, integrator.snapshot(0).state);
    }
    march.advance(stop);
    if (std::ranges::binary_search(problem.times, stop)) record(run, integrator, stop, solution);
  }
  return solution;
}

Solution solve_steady(Discretisation& run, Integrator& integrator, March& march) {
  march.restart(run.problem.times.back());
  const auto [flows, unsettled, note] = settle(run, integrator, march);
  Solution solution;
  record(run, integrator, march.time(), solution);
  const double stored = solution.diagnostics.energy.final;
  solution.diagnostics.energy = {stored, stored, flows[ledger_inflow] * run.energy_unit,
                                 flows[ledger_emitted] * run.energy_unit,
                                 flows[ledger_absorbed] * run.energy_unit};
  solution.diagnostics.unsettled = unsettled;
  if (!note.empty()) solution.diagnostics.notes.push_back(note);
  if (run.closure.control == Control::clamp && solution.diagnostics.controlled > 0) {
    solution.diagnostics.notes.push_back(run.closure.name +
                                         "'s control parameter acted. Its steady state may then be "
                                         "unstable, so that late times swing around it.");
  }
  return solution;
}

}  // namespace

BoundaryFlux boundary_flux_of(std::string_view model, const Settings& settings) {
  return chosen_boundary_flux(*required_closure(model), settings);
}

Solution solve(const Problem& problem, std::string_view model, const Settings& settings) {
  const std::shared_ptr<const Closure> closure = required_closure(model);
  const PlainProblem plain(problem, closure->order > 0 && closure->order % 2 == 0);
  require_valid_settings(problem, *closure, settings);
  require_fitting_boundary_types(problem, *closure);

  Discretisation run(plain.problem, *closure, settings);
  const std::unique_ptr<Integrator> integrator =
      settings.scheme == Scheme::paper ? make_paper_scheme(run) : make_imex_scheme(run);
  const FlushSubnormals flush;
  March march(run, *integrator);
  Solution solution =
      plain.steady ? solve_steady(run, *integrator, march) : solve_in_time(run, *integrator, march);
  march.report(solution);
  if (settings.progress) settings.progress(1);
  return plain.restored(std::move(solution));
}

}  // namespace radverify
