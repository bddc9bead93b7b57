// Gives a shock of PM1 its right speed.
//
// The correction smooths one function of E and F, which must so be continuous even where E jumps.
// Its gradient is formed as D_E dE/dx + D_F dF/dx, and sums over a cell's nodes obey that chain
// rule only up to the cube of the cell's change. At a shock the change does not fall with the mesh.
//
// So in such a cell -D_E / D_F, the tangent of the function's level curve, gives way to the curve's
// chord between the cell's faces. The errors of a shock's cells then cancel exactly. The curve is
// the one through the brighter face, since the darker one magnifies every error.
#pragma once

#include "solver/closures/closure.hpp"
#include "solver/dg/grid.hpp"

namespace radverify {

class ShockPath {
 public:
  ShockPath(const Grid& grid, const Closure& closure);

  /// Takes E at the faces, and its gradient at the nodes, as the correction has them.
  void see_energy(const double* faces, const double* gradient);
  /// Takes what the correction's gradient of F adds to u^ at the faces.
  void see_flux_jumps(const double* faces);
  /// Chooses the curves, by those and u^. The function changes little in a step, even in a shock,
  /// so the curves of one step serve the next.
  void choose_curves(const double* face_values);

  /// Adds to `drive` what the chords change, times the row `shock`. The others are
  /// blocks of nodes.
  void add_chords(const double* shock, const double* energy_diffusion, const double* flux_diffusion,
                  double* drive);

 private:
  const Grid& grid_;
  const Closure& closure_;
  Rows faces_;
  Rows cells_;
  Rows gradient_;
};

}  // namespace radverify
