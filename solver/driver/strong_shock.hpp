// A nonlinear correction is a product of the state and its gradient. Across a shock that spans few
// cells, the scheme's path between the two states decides that product, and with it the shock's
// speed. Refinement does not show the error, so a run that has such a shock must say so.
#pragma once

#include <string_view>

#include "solver/state/integrator.hpp"

namespace radverify {

/// Whether the run has such a product, and is not PM1 by the default scheme with a limiter.
bool has_path_dependent_shocks(const Discretisation& run);

/// Whether E falls steeply to a plateau somewhere, in a thin medium and away from beams.
bool has_strong_shock(const Discretisation& run, const Snapshot& snapshot, double t);

/// The figures are those of docs/performance.md.
inline constexpr std::string_view strong_shock_note =
    " has a strong shock in a thin medium. Its speed depends on the scheme, however fine the mesh. "
    "In tests of PM1, E was off by up to 4% without a limiter, and 7% by the paper's scheme. The "
    "default scheme and limiter give PM1 the right speed.";

}  // namespace radverify
