// A linear model takes an implicit step so long that it is a direct solve. Any other may have
// several steady states, so it is followed for a while, and then by ever longer implicit steps.
// Where Newton's method cannot get past a limiter or a clamp, ordinary steps go on to the end.
#include "solver/driver/settle.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <utility>
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// Relative L1 changes of the state. Below the first it is steady. The second is for where
/// round-off or a limiter keeps it from that. Above the last it is not even roughly steady.
constexpr double settled_change = 1e-10;
constexpr double attainable_change = 3e-7;
constexpr double restless_change = 1e-3;
/// In times of the slowest mode: a step that leaves a tenth of it, and the first of a direct solve.
/// A finite step keeps what is conserved, such as a wave at rest in a void.
constexpr double long_step = 10;
constexpr double direct_step = 1e6;
constexpr int most_failures = 6;
/// Unknowns times steps that ordinary steps may take: about half a minute.
constexpr double longest_march = 1e9;

class Settling {
 public:
  Settling(Discretisation& run, Integrator& integrator, March& march)
      : run_(run),
        integrator_(integrator),
        march_(march),
        slowest_(run.problem.times.back()),
        crossing_((run.problem.x_right - run.problem.x_left) / run.problem.c) {}

  std::string settle() {
    if (run_.is_linear() && relax(direct_step * slowest_, 0)) return "";
    // A closure without formulas solves for its ansatz at every point.
    const double unknowns = (1.0 * run_.moments * run_.grid.modes * run_.grid.cells + 100) *
                            (run_.closure.formulas ? 1 : 5);
    const double affordable = longest_march / unknowns * integrator_.stable_step();
    double change = HUGE_VAL;
    for (double stretch = std::min(2 * crossing_, affordable / 64);; stretch *= 2) {
      const double before = std::exchange(change, follow(stretch));
      const bool late = march_.time() + skipped_ >= 4 * slowest_;
      if (late && change <= attainable_change) return "";
      if (relax(10 * integrator_.stable_step(), stretch)) return "";
      // A wave that is nearly at rest, or a limiter that chatters, leaves no exponential decay.
      const bool creeps = late && change > before / 4 && change <= restless_change;
      if (!creeps && march_.time() + 2 * stretch <= affordable) continue;
      const std::string text = fmt::format(
          "{} on {} has not settled after {:.3g} light crossings: in the last {:.3g} it moved by "
          "{:.1e}",
          run_.closure.name, run_.problem.name, march_.time() / crossing_, stretch / crossing_,
          change);
      if (!late || change > restless_change) throw SolverError(text);
      // What is left of a decay as 1 / sqrt(t).
      unsettled = 2 * change * (march_.time() + skipped_) / stretch;
      return text + fmt::format(", and its steady state is uncertain by {:.1e}.", unsettled);
    }
  }

  double unsettled = 0;
  std::array<double, 3> flows{};

 private:
  /// Ordinary steps; returns how far the state moved.
  double follow(double stretch) {
    before_ = integrator_.snapshot(march_.time()).state;
    march_.advance_ordinarily(march_.time() + stretch);
    keep_flows(stretch);
    const Rows after = integrator_.snapshot(march_.time()).state;
    double change = 0;
    double size = 0;
    for (int row = 0; row < run_.ledger_row(); row += run_.grid.modes) {
      for (int cell = 0; cell < run_.grid.cells; ++cell) {
        change += run_.grid.volumes()[cell] * std::abs(after[row][cell] - before_[row][cell]);
        size += run_.grid.volumes()[cell] * std::abs(after[row][cell]);
      }
    }
    brightest_ = std::max(brightest_, size);
    return change == 0 ? 0 : change / std::max(size, 1e-20 * brightest_);
  }

  /// Implicit steps from `step` on, for the cost of ordinary ones over `stretch`. If they do not
  /// settle, the integrator keeps their state only if they got further than those would have.
  bool relax(double step, double stretch) {
    SlowSteps* slow = march_.slow_steps();
    if (slow == nullptr) return false;
    slow->begin(integrator_.snapshot(march_.time()).state, 0);
    const double budget = slow->effort() + 1e4 + stretch / integrator_.stable_step() / 4;
    double covered = 0;
    double last = HUGE_VAL;  // the change, if the step was long
    Rows before;
    double duration = 0;
    for (int steps = 0, failures = 0; (steps < 8 || slow->effort() < budget) &&
                                      failures < most_failures && step > integrator_.stable_step();
         ++steps) {
      Rows start = slow->state();
      const std::optional<double> change = slow->relax(step);
      if (!change && last <= attainable_change) break;
      if (!change) {
        ++failures;
        step /= 8;
        continue;
      }
      march_.count_implicit_step();
      before = std::move(start);
      covered += duration = step;
      const bool stalls = *change <= attainable_change && *change > last / 2;
      last = step >= long_step * slowest_ ? *change : HUGE_VAL;
      // A mode that the estimate of the slowest missed shows only in a far longer step.
      if (step >= direct_step * slowest_ && (*change <= settled_change || stalls)) break;
      step = std::min(step * (*change < 1e-6  ? 1000
                              : *change < 0.1 ? 10
                                              : 4),
                      1e3 * direct_step * slowest_);
    }
    if (last <= attainable_change) {
      before_ = std::move(before);
      integrator_.resume(slow->state(), march_.time());
      keep_flows(duration);
      return true;
    }
    // Once that has covered the slowest mode, it would only upset the ordinary steps again.
    if (covered > 4 * stretch && skipped_ < 10 * long_step * slowest_) {
      skipped_ += covered;
      integrator_.resume(slow->state(), march_.time());
    }
    return false;
  }

  void keep_flows(double duration) {
    const Rows after = integrator_.snapshot(march_.time()).state;
    for (std::size_t i = 0; i < flows.size(); ++i) {
      flows[i] =
          (after[run_.ledger_row()][i] - before_[run_.ledger_row()][i]) * crossing_ / duration;
    }
  }

  Discretisation& run_;
  Integrator& integrator_;
  March& march_;
  double slowest_;
  double crossing_;
  double brightest_ = 0;
  double skipped_ = 0;  ///< the time that implicit steps have covered
  Rows before_;         ///< the last step or stretch
};

}  // namespace

Settled settle(Discretisation& run, Integrator& integrator, March& march) {
  Settling settling(run, integrator, march);
  std::string note = settling.settle();
  return {settling.flows, settling.unsettled, std::move(note)};
}

}  // namespace radverify
