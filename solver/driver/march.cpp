#include "solver/driver/march.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "radverify/errors.hpp"
#include "solver/common/interrupt.hpp"
#include "solver/common/limits.hpp"
#include "solver/driver/strong_shock.hpp"

namespace radverify {
namespace {

/// Implicit steps first need the short ordinary ones after a jump in the data to be over.
constexpr double first_wait = 200;
/// They start as short as ordinary ones, and cost up to a hundred. Each time that they fall behind
/// by more than this, they get twice as much, after ordinary steps of twice that cost.
constexpr double first_patience = 3000;
/// Unknowns times steps: a few seconds. If a run that ordinary steps could never finish has found
/// no slow phase by then, it is given up.
constexpr double longest_search = 3e8;
/// No single flash or front takes as many implicit steps, so their pace is that of the run.
constexpr std::int64_t steps_for_a_pace = 100'000;
/// Of a panel of the data's map, so that no step jumps a flash.
constexpr double step_share_of_panel = 1.0 / 8;
/// In so many steps a shock crosses a few cells.
constexpr std::int64_t steps_between_shock_searches = 128;
/// Of a light crossing. The error grows with the time for which a strong shock lasts.
constexpr double least_shock_life = 0.2;

}  // namespace

March::March(Discretisation& run, Integrator& integrator)
    : run_(run), integrator_(integrator), long_run_(is_long_run(run.problem, run.grid.mesh)) {
  // A manufactured solution shows by itself whatever its steps miss.
  if (run.problem.manufactured) return;
  formulas_ = map_data(run.problem, plain_map_tolerance, MappedData::formulas_in_time);
  data_ = map_data(run.problem, plain_map_tolerance, MappedData::varying_in_time);
}

SlowSteps* March::slow_steps() const {
  const Settings& settings = run_.settings;
  return settings.stepper == Stepper::automatic && settings.step_factor == 1
             ? integrator_.slow_steps()
             : nullptr;
}

double March::effort() const {
  const SlowSteps* slow =
      patience_ > first_patience || implicit_steps_ > 0 ? slow_steps() : nullptr;
  return static_cast<double>(steps_ - implicit_steps_) + (slow != nullptr ? slow->effort() : 0);
}

void March::restart(double stop) {
  run_.begin_interval(t_);
  integrator_.restart(t_, stop - t_);
  implicit_ = false;
  wait_ = first_wait;
  patience_ = std::max(patience_, first_patience);
}

double March::unknowns() const {
  return 1.0 * run_.moments * run_.grid.modes * run_.grid.cells;
}

void March::refuse_if_hopeless(double needed, double step, bool searching) const {
  const double allowed = std::min(max_steps, max_unknown_steps / unknowns());
  if (needed <= allowed) return;
  const std::string message = fmt::format(
      "{} on {}: at t = {:g} the {}step is {:.3g}, so the run would take {:.3g} steps; "
      "the limit on this mesh is {:.3g}{}",
      run_.closure.name, run_.problem.name, t_, implicit_ ? "" : "stable ", step, needed, allowed,
      searching ? ", and the solution changes too fast for implicit steps to pay" : "");
  if (steps_ == 0) throw InputError(message);
  throw SolverError(message);
}

void March::ordinary_step(double stop, double end) {
  stop_if_interrupted();
  const double stable = integrator_.stable_step();
  const bool searching = long_run_ && slow_steps() != nullptr;
  const auto ordinary = static_cast<double>(steps_ - implicit_steps_);
  if (!searching || ordinary * (unknowns() + 100) >= longest_search || !(t_ + stable > t_)) {
    refuse_if_hopeless((end - t_) / (stable * run_.settings.step_factor), stable, searching);
  }
  // These steps have no error control, so a finer mesh must follow the data more closely too.
  const double share = step_share_of_panel / std::sqrt(run_.grid.cells);
  const double longest = std::min(stable, formulas_.longest_step(t_, share));
  const double step = integrator_.next_step(t_, longest * run_.settings.step_factor);
  // In equal steps, where stability allows it.
  const double remaining = std::ceil((stop - t_) / step * (1 - 1e-12));
  const double next = remaining <= 1 ? stop : t_ + (stop - t_) / remaining;
  integrator_.step(t_, next);
  t_ = next;
  ++steps_;
}

/// Implicit steps that must follow an undamped wave may pay, and yet never arrive.
void March::watch_pace() {
  if (implicit_steps_ < 2 * milestone_.steps) return;
  const double step =
      (t_ - milestone_.time) / static_cast<double>(implicit_steps_ - milestone_.steps);
  if (implicit_steps_ > steps_for_a_pace) {
    refuse_if_hopeless((run_.problem.times.back() - t_) / step, step, true);
  }
  milestone_ = {implicit_steps_, t_};
}

bool March::shock_has_lasted() const {
  const Problem& problem = run_.problem;
  return problem.c * shock_.life >= least_shock_life * (problem.x_right - problem.x_left);
}

void March::watch_shocks() {
  if (has_path_dependent_shocks(run_) && !implicit_ && !shock_has_lasted() &&
      has_strong_shock(run_, integrator_.snapshot(t_), t_)) {
    shock_.life += t_ - shock_.searched;
  }
  shock_.searched = t_;
}

void March::implicit_attempt(double stop) {
  SlowSteps& slow = *slow_steps();
  const double before = slow.effort();
  const std::optional<double> reached =
      slow.attempt(stop, data_.longest_step(t_, step_share_of_panel));
  credit_ -= std::max(slow.effort() - before, 1.0);
  if (reached) {
    credit_ = std::min(credit_ + (*reached - t_) / integrator_.stable_step(), 4 * patience_);
    t_ = *reached;
    count_implicit_step();
    watch_pace();
  }
  if (credit_ < 0) {
    implicit_ = false;
    patience_ *= 2;
    wait_ = 2 * patience_;
  }
  if (!implicit_ || t_ == stop) integrator_.resume(slow.state(), t_);
}

void March::advance(double stop) {
  const double end = run_.problem.times.back();
  for (std::int64_t turn = 1; t_ < stop; ++turn) {
    if (implicit_) {
      implicit_attempt(stop);
    } else {
      ordinary_step(stop, end);
      if (long_run_ && --wait_ <= 0 && slow_steps() != nullptr &&
          end - t_ > patience_ * integrator_.stable_step()) {
        implicit_ = true;
        credit_ = patience_;
        slow_steps()->begin(integrator_.snapshot(t_).state, t_);
      }
    }
    if (turn % steps_between_shock_searches == 0 || t_ == stop) watch_shocks();
    if (turn % 64 == 0 && run_.settings.progress) run_.settings.progress(t_ / end);
  }
}

void March::advance_ordinarily(double stop) {
  for (std::int64_t turn = 1; t_ < stop; ++turn) {
    ordinary_step(stop, stop);
    if (turn % 64 == 0 && run_.settings.progress) run_.settings.progress(0);
  }
}

void March::report(Solution& solution) const {
  solution.diagnostics.steps = steps_;
  solution.diagnostics.implicit_steps = implicit_steps_;
  solution.diagnostics.effort = effort();
  if (shock_has_lasted()) {
    solution.diagnostics.notes.push_back(run_.closure.name + std::string(strong_shock_note));
  }
  // Ordinary steps are short enough for all but the narrowest features.
  if (implicit_steps_ > 0)
    std::ranges::copy(data_.doubts, std::back_inserter(solution.diagnostics.notes));
}

}  // namespace radverify
