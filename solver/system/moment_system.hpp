// The fluxes of a closed moment system on a grid: at the points, and by Lax-Friedrichs at the
// faces.
#pragma once

#include <array>
#include <vector>

#include "solver/dg/streaming.hpp"
#include "solver/state/discretisation.hpp"
#include "solver/system/outside.hpp"

namespace radverify {

/// The Lax-Friedrichs flux with speed c, from the left side's values and the right side's.
inline double lax_friedrichs(double left, double left_flux, double right, double right_flux) {
  return 0.5 * ((left_flux + right_flux) - (right - left));
}

class MomentSystem {
 public:
  explicit MomentSystem(Discretisation& run);

  /// Has an unperturbed closure write its gradient too.
  void request_gradient();

  /// Evaluates the moments, their fluxes and the closure's coefficients at the points.
  void evaluate(const Rows& state);

  /// Fills every face from the fluxes at the points. Outside the domain lies the prescribed state,
  /// or the mirror image of the inside.
  void join_fluxes(double t);

  /// Writes each moment's streaming term, and the net outflow, as a state.
  void write_divergence(Rows& divergence);

  /// Blocks of points.
  [[nodiscard]] const double* moment(int l) const { return moments_[l * run_.grid.points]; }
  [[nodiscard]] double* flux(int l) { return fluxes_[l * run_.grid.points]; }
  [[nodiscard]] const ClosureBatch& coefficients() const { return batch_; }

  [[nodiscard]] double* faces(int l) { return faces_[l]; }

  /// The two sides of an end that is not periodic, as of the last `evaluate`.
  const FaceState& inside(const End& end, double correction = 0);
  const FaceState& outside(const End& end, double t);

 private:
  Discretisation& run_;
  ClosureKernel kernel_;
  Streaming streaming_;
  Rows moments_;
  Rows fluxes_;
  Rows faces_;
  Rows coefficients_;
  Rows scratch_;
  std::vector<const double*> moment_rows_;
  std::vector<double*> coefficient_rows_;
  ClosureBatch batch_;
  std::array<Outside, 2> outside_;
  FaceState inside_;
  FaceState mirror_;
};

}  // namespace radverify
