#pragma once

#include "solver/state/discretisation.hpp"

namespace radverify {

/// Makes every cell's means realizable and its material energy non-negative, and keeps the total
/// energy. No implicit method of order above 1 is positive at every step size, so the means of the
/// imex scheme can stray by a truncation error where a front meets a vacuum.
///
/// A negative energy is paid for by the nearest cells that have enough, in proportion; the higher
/// moments are then pulled towards isotropy. Throws SolverError if there is not enough in all.
/// `flags` is a row of scratch.
void repair_means(Discretisation& run, Rows& state, double t, double* flags);

}  // namespace radverify
