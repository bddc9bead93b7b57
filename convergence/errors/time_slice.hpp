// The rows of a user's file at one time.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "convergence/errors/box_cells.hpp"
#include "convergence/errors/norms.hpp"
#include "input/table.hpp"

namespace radverify {

/// By increasing x.
struct TimeSlice {
  double time = 0;  ///< the problem's own number for it
  Nodes nodes;      ///< the weights sum to the volume that the rows cover
  std::vector<Sample> values;
  double left = 0;  ///< the ends of what they cover
  double right = 0;
  std::vector<double> edges;  ///< of the cells; empty for point values
  /// How far printing may have moved each value and each position. Empty where it did not.
  std::vector<Sample> rounding;
  std::vector<double> position_rounding;
  Geometry geometry = Geometry::slab;
  /// In two or three dimensions, in place of all but the time.
  std::shared_ptr<BoxCells> box;
};

/// The columns E, F and T at these rows, and their rounding.
std::vector<Sample> samples_in(const Table& table, const std::vector<std::size_t>& rows);
std::vector<Sample> rounding_in(const Table& table, const std::vector<std::size_t>& rows);

/// Of `rows` that share a time, lie in the domain and are sorted by x. Throws InputError for rows
/// that repeat, and for `averages` whose cells cannot be told.
TimeSlice make_slice(const Table& table, const std::vector<std::size_t>& rows,
                     const Problem& problem, bool averages);

/// Straight lines through the slice's values.
Profile interpolated(const TimeSlice& slice);

}  // namespace radverify
