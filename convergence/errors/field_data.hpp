// Fields that a user's files hold.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "convergence/errors/time_slice.hpp"
#include "input/suite.hpp"

namespace radverify {

/// The rows of a file with a column t and no x, by increasing time.
struct History {
  std::vector<double> times;
  std::vector<Sample> values;
  std::vector<Sample> rounding;  ///< as in TimeSlice
  std::vector<double> time_rounding;
  std::optional<double> mean_step;  ///< of a column dt
};

/// One run.
struct FieldData {
  std::string source;
  std::vector<Field> fields;      ///< E, and F and T where both file and problem have them
  std::vector<TimeSlice> slices;  ///< by increasing time; none in a history
  std::vector<std::string>
      notes;  ///< what was left out, or taken for what; each starts with `source`
  std::optional<History> history;
  std::map<std::string, Precision, std::less<>> precision;  ///< of each column

  [[nodiscard]] std::vector<double> times() const;
};

/// A file by itself, which may be a part of a run.
struct FieldFile {
  FieldData data;                   ///< at those of its times that are the problem's
  std::vector<double> other_times;  ///< increasing
  std::string other_time_place;     ///< the file and line of the first
  bool time_from_header = false;
  std::size_t rows = 0;  ///< at its first time
};

/// Reads columns x and E, and t, F, T, x_left and x_right if they are there; or else a history.
/// `as_reference` allows empty cells in F and T, and no history. Throws InputError, with the line,
/// for a value that is not finite, points outside the domain, and rows that repeat.
FieldFile read_field_file(const std::string& path, const Problem& problem, const FileFormat& format,
                          bool as_reference = false);

/// The run that the files hold between them. Throws InputError if it has a time that is not the
/// problem's, unless it has all of those too.
FieldData join_files(std::vector<FieldFile> files, const Problem& problem);

/// A run that is one file.
FieldData read_field_data(const std::string& path, const Problem& problem, const FileFormat& format,
                          bool as_reference = false);

/// Files of different times and the same number of rows are one run; any other is its own.
std::vector<FieldData> read_runs(const std::vector<std::string>& paths, const Problem& problem,
                                 const FileFormat& format);

/// `share_ends` for runs in two or three dimensions, at each time. `read_runs` does it.
void share_box_ends(std::vector<FieldData>& runs);

}  // namespace radverify
