// Fields that a user's file holds.
#pragma once

#include <string>
#include <vector>

#include "convergence/errors/norms.hpp"
#include "input/suite.hpp"

namespace radverify {

/// The rows of one time, by increasing x.
struct TimeSlice {
  double time = 0;  ///< the problem's own number for it
  Nodes nodes;      ///< the weights sum to the width that the rows cover
  std::vector<Sample> values;
  double left = 0;  ///< the ends of what they cover
  double right = 0;
  std::vector<double> edges;  ///< of the cells; empty for point values
};

struct FieldData {
  std::string source;
  std::vector<Field> fields;       ///< E, and F and T where both file and problem have them
  std::vector<TimeSlice> slices;   ///< by increasing time
  std::vector<std::string> notes;  ///< what was left out; each starts with `source`

  [[nodiscard]] std::vector<double> times() const;
};

/// Reads columns x and E, and t, F, T, x_left and x_right if they are there. `keep_gaps` allows
/// empty cells in F and T. Throws InputError, with the line, for a value that is not finite, a
/// time that is not the problem's, points outside the domain, and rows that repeat.
FieldData read_field_data(const std::string& path, const Problem& problem, const FileFormat& format,
                          bool keep_gaps = false);

/// Straight lines through the slice's values.
Profile interpolated(const TimeSlice& slice);

}  // namespace radverify
