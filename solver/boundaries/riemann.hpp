// The exact Riemann solver of any two-moment closure, by its wave curves.
#pragma once

#include <functional>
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

/// At some reduced flux, a boundary asks for weight * E = supply.
struct WallCondition {
  double weight = 0;
  double supply = 0;
};

/// Each wave is taken to be one shock or one rarefaction, as it is for M1.
class RiemannSolver {
 public:
  explicit RiemannSolver(const Closure& closure);

  /// The state that the solution has where the two met.
  [[nodiscard]] RiemannState solve(TwoMoments left, TwoMoments right) const;

  /// The state on a left end that meets one condition, and that an incoming wave joins to `inside`.
  /// An inflow that would be supersonic is choked: it is the sonic state that meets the condition.
  /// An outflow that is sonic or faster takes no condition.
  [[nodiscard]] RiemannState meet(TwoMoments inside,
                                  const std::function<WallCondition(double f)>& condition) const;

  /// With its derivative in f.
  [[nodiscard]] Dual eddington_factor(double f) const;

  /// Past this reduced flux both waves move the same way.
  [[nodiscard]] double sonic_reduced_flux() const { return std::tanh(sonic_z_); }

 private:
  /// A state by its rapidity z = atanh f, in which wave curves are nearly straight.
  struct State {
    double log_energy = 0;
    double z = 0;
  };

  /// With log E in units of `unit`, and z counted along `direction`.
  [[nodiscard]] static State state_of(TwoMoments moments, double unit, double direction);
  [[nodiscard]] RiemannState moments_of(State state, double unit, double direction) const;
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
