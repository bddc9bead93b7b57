// What the time loop needs of a scheme.
#pragma once

#include <memory>
#include <optional>

#include "solver/state/discretisation.hpp"

namespace radverify {

/// A state, and at the nodes what a perturbed closure makes of it.
struct Snapshot {
  Rows state;
  Rows last_flux;  ///< corrections included
  Rows delta;
};

/// Fully implicit steps of a scheme's own equations, from a state of their own.
class SlowSteps {
 public:
  virtual ~SlowSteps() = default;

  virtual void begin(const Rows& state, double t) = 0;
  /// Tries one error-controlled step towards `stop`. Returns the new time, unless it is rejected.
  virtual std::optional<double> attempt(double stop, double longest) = 0;
  /// Tries a step of that length, whatever its error. Returns the state's relative change.
  virtual std::optional<double> relax(double step) = 0;
  /// It has not been limited.
  [[nodiscard]] virtual Rows state() const = 0;
  /// Since the start of the run, in the cost of ordinary steps.
  [[nodiscard]] virtual double effort() const = 0;
};

class Integrator {
 public:
  virtual ~Integrator() = default;

  /// Data may have jumped at t; the next output or switch is `horizon` later.
  virtual void restart(double t, double horizon) = 0;
  /// The step that stability allows now, in the user's time.
  [[nodiscard]] virtual double stable_step() = 0;
  /// The step to take from t, at most `stable`.
  [[nodiscard]] virtual double next_step(double /*t*/, double stable) const { return stable; }
  virtual void step(double t, double next) = 0;
  virtual Snapshot snapshot(double t) = 0;

  /// Null for a scheme or a size that has none.
  virtual SlowSteps* slow_steps() { return nullptr; }
  /// Goes on from their state.
  virtual void resume(const Rows& /*state*/, double /*t*/) {}
};

/// Each starts from the problem's initial data.
std::unique_ptr<Integrator> make_imex_scheme(Discretisation& run);
std::unique_ptr<Integrator> make_paper_scheme(Discretisation& run);

}  // namespace radverify
