// The derivative of a jump is a delta, which no forcing holds. A formula can jump only where one
// of its comparisons or floors does, so those places are found by bisection and looked at.
#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "expression/compile.hpp"
#include "expression/operations.hpp"
#include "mms/sampled_solution.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

struct Event {
  double x = 0;
  double t = 0;
};

/// Narrows `from` and `to`, at which `step` differs, to the place where it changes.
void close_in(const Coefficient& step, Event& from, Event& to) {
  const double before = step(from.x, from.t);
  for (int halving = 0; halving < 44; ++halving) {
    const Event middle{(from.x + to.x) / 2, (from.t + to.t) / 2};
    (step(middle.x, middle.t) == before ? from : to) = middle;
  }
}

/// Across the domain at the first, a middle and the last time, and through time at five places.
/// The ends are left out: what a formula does exactly there is no jump.
std::vector<std::vector<Event>> search_lines(const Problem& p, bool in_time) {
  constexpr int points = 128;
  const auto inside = [](double share) { return 1e-9 + share * (1 - 2e-9); };
  const auto at = [&](double across, double through) {
    return Event{std::lerp(p.x_left, p.x_right, inside(across)), horizon(p) * inside(through)};
  };
  std::vector<std::vector<Event>> lines(in_time ? 8 : 3);
  for (int i = 0; i <= points; ++i) {
    const double share = static_cast<double>(i) / points;
    for (int j = 0; j < static_cast<int>(lines.size()); ++j) {
      lines[j].push_back(j < 3 ? at(share, j / 2.0) : at(0.07 + 0.21 * (j - 3), share));
    }
  }
  return lines;
}

void require_no_jump(const ExactEquations& equations, const SampleGrid& grid,
                     const Expression& formula, std::string_view name, bool in_time) {
  std::vector<Coefficient> steps;
  for (const Tape::Step& step : Tape(formula).steps) {
    const Operation operation = step.expression.operation();
    if (traits(operation).is_comparison() || operation == Operation::floor) {
      steps.push_back(compile(step.expression));
    }
  }
  if (steps.empty()) return;
  const Coefficient function = compile(formula);
  const double tolerance = 1e-7 * grid.size_of(formula);
  for (const std::vector<Event>& line : search_lines(equations.solution.problem, in_time)) {
    for (const Coefficient& step : steps) {
      double last = step(line[0].x, line[0].t);
      for (std::size_t i = 1; i < line.size(); ++i) {
        Event from = line[i - 1];
        Event to = line[i];
        const double next = step(to.x, to.t);
        if (std::exchange(last, next) == next) continue;
        close_in(step, from, to);
        const double jump = function(to.x, to.t) - function(from.x, from.t);
        if (!(std::abs(jump) > tolerance)) continue;
        throw InputError(fmt::format(
            "{}: {} jumps by {:.3g} at x = {:.4g}, t = {:.4g}; no forcing can keep up a jump",
            equations.origin(), name, jump, to.x, to.t));
      }
    }
  }
}

}  // namespace

void require_continuous(const ExactEquations& e, const SampleGrid& grid) {
  require_no_jump(e, grid, e.moments[0], "E", true);
  require_no_jump(e, grid, e.temperature, "T", true);
  if (e.order() > 0) require_no_jump(e, grid, e.energy_flux(), "F", true);
  if (!e.closure || !e.closure->perturbed) return;
  const std::string flux =
      fmt::format("the flux of {}, which holds gradients and opacities,", e.model);
  if (e.closed_flux) return require_no_jump(e, grid, *e.closed_flux, flux, false);
  for (const Expression& gradient : e.surroundings.gradients) {
    require_no_jump(e, grid, gradient, "a gradient, and with it " + flux, false);
  }
  require_no_jump(e, grid, e.surroundings.sigma_t, "sigma_t, and with it " + flux, false);
  require_no_jump(e, grid, e.surroundings.gain, "the gain, and with it " + flux, false);
}

}  // namespace radverify
