// Half-range fluxes of a nonlinear closure with two moments, at a left end.
#pragma once

#include <optional>

#include "solver/boundaries/riemann.hpp"
#include "solver/system/outside.hpp"

namespace radverify {

struct WallFlux {
  double flux = 0;
  double pressure = 0;
  /// How much the pressure rises as the flux falls, among the states that the outside allows.
  double impedance = 0;
};

class KineticWall {
 public:
  KineticWall(const Closure& closure, const RiemannSolver& solver)
      : closure_(closure), solver_(solver) {}

  [[nodiscard]] HalfRange inflow(const FaceState& outside) const;

  /// `in`, less what the ansatz of `state` sends out.
  [[nodiscard]] WallFlux half_range_sum(HalfRange in, TwoMoments state) const;

  /// The same for one incoming wave, which cannot meet two conditions: the outgoing radiation has
  /// the ansatz's shape, and whatever strength F leaves for it.
  WallFlux with_layer(HalfRange in, TwoMoments inside);

 private:
  /// What the ansatz of unit energy density carries along mu > 0.
  [[nodiscard]] HalfRange carried_in(double f) const;
  /// Of the flux that the ansatz sends out: its pressure over that flux.
  [[nodiscard]] double outgoing_cosine(double f) const;
  /// The state whose ansatz sends `in` in, if both of its waves come in too.
  std::optional<TwoMoments> supersonic_state(HalfRange in);

  const Closure& closure_;
  const RiemannSolver& solver_;
  double stream_cosine_ = -1;  ///< of the inflow that `stream_f_` was found for
  std::optional<double> stream_f_;
};

}  // namespace radverify
