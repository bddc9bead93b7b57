// The error of the finest of three solutions, each on twice the cells of the last, from the norms
// of their differences. docs/comparison.md says how well it does.
#pragma once

namespace radverify {

/// False if the differences fall more slowly than order 1/4, or are not finite.
bool differences_shrink(double coarse_difference, double fine_difference);

/// NaN if a difference is.
double estimate_mesh_error(double coarse_difference, double fine_difference);

/// F's own `estimate`, raised to what the waves carry that move c E by `energy_difference` between
/// the two finest meshes. F's differences can be small by the chance of those waves' phase.
double flux_mesh_error(double estimate, double energy_difference);

}  // namespace radverify
