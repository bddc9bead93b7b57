// Zhang and Shu's scaling limiters: a cell's polynomial is pulled towards its mean, just enough to
// be admissible at the grid's points. Energy is conserved. Each sets flags[cell] to 1 where it
// acted, and to 0 elsewhere.
#pragma once

#include "solver/dg/grid.hpp"

namespace radverify {

/// Keeps one field from going negative.
void scale_to_positive(const Grid& grid, double* field, double* flags);

/// Keeps `count` consecutive moment fields realizable. A cell whose E + F or E - F is below `floor`
/// on average loses that part's variation, and does not count. With more than two moments a cell
/// may first be mixed with up to 1e-5 of isotropic radiation, which changes the higher means.
void scale_to_realizable(const Grid& grid, double* fields, int count, double floor, double* flags);

/// The largest share in [0, 1] of the way from `safe` to `target` at which moments are realizable,
/// once `slack` is added to the energy density; to within 2^-halvings.
double realizable_share(std::span<const double> safe, std::span<const double> target, double slack,
                        int halvings);

}  // namespace radverify
