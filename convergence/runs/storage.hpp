// A run keeps its fields at every output time, so many times on a fine mesh fill the memory.
#pragma once

#include "radverify/problem.hpp"

namespace radverify {

/// Output times, times cells, times modes: about a gigabyte once they are sampled.
inline constexpr double max_stored_points = 2e7;

/// Throws InputError, before any work, if a run would keep more. 0 cells are the problem's own.
void require_storable(const Problem& problem, int cells, int degree);

}  // namespace radverify
