// The mesh behind the positions in a user's file.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "radverify/problem.hpp"

namespace radverify {

/// Numbers printed with six digits agree to this, relative to their size.
inline constexpr double printed_accuracy = 1e-5;

/// How far outside the domain a position may lie and still be on its end.
double position_slack(const Problem& problem);

/// If increasing `x` are, within their `rounding`, neighbouring centres or edges of equal cells of
/// the domain, this puts in those positions, sets the rounding to 0 and returns true.
bool restore_regular_mesh(std::span<double> x, std::span<double> rounding, const Problem& problem);

/// True if the first `left` and the last `right` of increasing `x`, which lie outside the domain,
/// are a few cells that carry the mesh on beyond both its ends.
bool are_ghosts(std::span<const double> x, std::size_t left, std::size_t right,
                const Problem& problem);

/// The edges of cells with these centres; empty if they cannot be told.
std::vector<double> edges_from_centres(const std::vector<double>& x, const Problem& problem);

}  // namespace radverify
