// The exact Riemann solver of any two-moment closure, by its wave curves.
#pragma once

#include <vector>

#include "solver/closures/closure.hpp"

namespace radverify {

struct TwoMoments {
  double energy = 0;
  double flux = 0;
};

struct RiemannState {
  double energy = 0;
  double flux = 0;
  double pressure = 0;
};

/// Each wave is taken to be one shock or one rarefaction, as it is for M1.
class RiemannSolver {
 public:
  explicit RiemannSolver(const Closure& closure);

  /// The state that the solution has where the two met.
  [[nodiscard]] RiemannState solve(TwoMoments left, TwoMoments right) const;

  /// Past this reduced flux both waves move the same way.
  [[nodiscard]] double sonic_reduced_flux() const { return std::tanh(sonic_z_); }

 private:
  /// A state by its rapidity z = atanh f, in which wave curves are nearly straight.
  struct State {
    double log_energy = 0;
    double z = 0;
  };

  [[nodiscard]] Dual eddington_factor(double f) const;
  [[nodiscard]] double slow_speed(double z) const;
  [[nodiscard]] double invariant(double z) const;
  [[nodiscard]] double log_energy_behind(State ahead, double z) const;
  [[nodiscard]] State state_at_origin(State left, State middle) const;

  const Closure& closure_;
  /// log E along a slow rarefaction, at evenly spaced z.
  std::vector<double> invariants_;
  double sonic_z_ = 0;
};

}  // namespace radverify
