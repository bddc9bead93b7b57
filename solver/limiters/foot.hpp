// A linear cell cannot follow the bend at the foot of a shock, and dips below the state ahead. That
// state's pressure is often at its bound, so the dip sets off the clamp, which lets the shock slip:
// it then has a wrong speed on every mesh.
#pragma once

#include "solver/dg/grid.hpp"

namespace radverify {

/// At degree 1, scales the slopes of E and F until log E falls by at most three quarters of its
/// step to the darker neighbour's mean; a smooth E takes half. A front into a vacuum is left alone.
/// Each cell takes the row `share` of that change. `faces` is a row to work in.
void limit_feet(const Grid& grid, const double* share, double* energy, double* flux, double* faces);

}  // namespace radverify
