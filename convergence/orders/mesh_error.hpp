// The error of the finest of three solutions, each on twice the cells of the last, from the norms
// of their differences. docs/comparison.md says how well it does.
#pragma once

namespace radverify {

/// False if the differences fall more slowly than order 1/4, or are not finite.
bool differences_shrink(double coarse_difference, double fine_difference);

/// NaN if a difference is.
double estimate_mesh_error(double coarse_difference, double fine_difference);

/// The same, where the finer difference's means over the coarsest cells have the norm `lasting`.
/// What those means cancel is on the scale of a cell, and cannot build up as the mesh is refined.
double estimate_mesh_error(double coarse_difference, double fine_difference, double lasting);

}  // namespace radverify
