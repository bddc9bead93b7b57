// What the time loop needs of a scheme.
#pragma once

#include <memory>

#include "solver/state/discretisation.hpp"

namespace radverify {

/// A state, and at the nodes what a perturbed closure makes of it.
struct Snapshot {
  Rows state;
  Rows last_flux;  ///< corrections included
  Rows delta;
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
};

/// Each starts from the problem's initial data.
std::unique_ptr<Integrator> make_imex_scheme(Discretisation& run);
std::unique_ptr<Integrator> make_paper_scheme(Discretisation& run);

}  // namespace radverify
