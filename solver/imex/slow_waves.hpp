// Lax-Friedrichs damps the jumps of every wave as if it moved at c. At an even degree that costs
// half an order wherever a wave is nearly at rest, and M2 has such a wave in all but strong flows.
// Where the solution is smooth or the system linear, the damping is replaced by the square of the
// flux Jacobian, which scales with each wave's own speed.
#pragma once

#include "solver/system/moment_system.hpp"

namespace radverify {

/// Degree 0 does not count: it needs all of Lax-Friedrichs, and loses no order to it.
inline bool has_even_degree(const Discretisation& run) {
  return run.settings.degree > 0 && run.settings.degree % 2 == 0;
}

class SlowWaves {
 public:
  /// Whether the run has such waves. PM1's one drift is upwinded by its correction instead.
  static bool concern(const Discretisation& run);

  SlowWaves(const Discretisation& run, MomentSystem& system);

  /// Changes the system's Lax-Friedrichs fluxes at the inner faces.
  void spare();

 private:
  void weigh_faces();
  void write_last_row();
  void apply_jacobian(const Rows& in, Rows& out);

  const Discretisation& run_;
  MomentSystem& system_;
  /// The moments that move as waves: for a perturbed closure all but the last.
  const int count_;
  Rows last_row_;  ///< of the Jacobian, at the faces
  Rows weight_;
  Rows jumps_;
  Rows once_;
  Rows twice_;
};

}  // namespace radverify
