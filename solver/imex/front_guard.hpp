// Keeps the implicit correction calm where E falls by a large factor from one cell to the next.
//
// Through the coefficients' dependence on the reduced flux, a steep E carries the last moment along
// at about B (dE/dx) / E, where B is the diffusivity. At the foot of a front that is many times c,
// and the correction is all truncation error: left alone it rattles between its bounds, which
// amplifies round-off. Both remedies below stop once a mesh resolves the solution.
#pragma once

#include "solver/dg/grid.hpp"

namespace radverify {

class FrontGuard {
 public:
  explicit FrontGuard(const Grid& grid);

  /// `mean_energy` is a row and `mean_free_path` a block of nodes. `diffusion` is the last moment's
  /// coefficient for isotropic radiation; gamma and `order` are the step's.
  void find_fronts(const double* mean_energy, const double* mean_free_path, double diffusion,
                   double gamma, int order);

  /// Tempers a block of extrapolated coefficients, given their `latest` values.
  void temper(double* extrapolated, const double* latest) const;

  /// For each cell, 1 where the solution is resolved and 0 at a front.
  [[nodiscard]] const double* resolved() const { return cells_[0]; }
  /// 1 where a cell is not resolved, and thin enough to hold a shock.
  [[nodiscard]] const double* shock() const { return cells_[2]; }
  /// The same, but falling to 0 with the square of the change of E.
  [[nodiscard]] const double* steep() const { return cells_[3]; }

 private:
  void find_sustained_falls(const double* mean_energy);

  const Grid& grid_;
  Rows contrast_;  ///< at the faces; each cell's lesser; what the damping sees at the faces
  Rows cells_;     ///< `resolved`, the share of the correction that each keeps, `shock`, `steep`
};

}  // namespace radverify
