// The rows of a file in two or three dimensions, at one time.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "input/case.hpp"
#include "input/suite.hpp"

namespace radverify {

struct BoxAxis {
  std::vector<double> centres;  ///< of each row
  /// The widths that there are, and which one each row has; no `kinds` if there is one width.
  std::vector<double> widths;
  std::vector<std::uint32_t> kinds;
  Range extent;
  std::vector<double> points;  ///< the distinct positions, of a grid of point values alone
  double rounding = 0;         ///< how far printing may have moved a position

  [[nodiscard]] double width(std::size_t row) const {
    return widths[kinds.empty() ? 0 : kinds[row]];
  }
  /// The extent over the number of intervals that `points` divide it into, be they nodes or
  /// centres.
  [[nodiscard]] double spacing() const;
  /// By the trapezoidal rule.
  void weigh_points(Range range);
};

struct BoxCells {
  std::vector<BoxAxis> axes;
  std::map<Field, std::vector<double>> values;
  std::map<Field, std::vector<double>> rounding;  ///< of those that have any
  bool averages = false;
  std::vector<double> normal;  ///< of length 1; these two as in FileFormat
  std::vector<double> centre;

  [[nodiscard]] std::size_t rows() const { return axes.front().centres.size(); }
  [[nodiscard]] double volume(std::size_t row) const {
    double product = 1;
    for (const BoxAxis& axis : axes) product *= axis.width(row);
    return product;
  }
};

/// The format for this case's files. Throws InputError for a normal or a centre that does not fit.
FileFormat format_for(const Case& study_case, FileFormat format);

/// What a table in so many dimensions has to offer.
TableRequest box_request(const Problem& problem, const FileFormat& format);

/// Of rows [first, end), which it takes out of `table` if they are all. Throws InputError if their
/// cells cannot be told, overlap, or do not fill the case's box.
BoxCells box_cells(Table& table, std::size_t first, std::size_t end, const FileFormat& format);

/// One grid of points does not tell whether they are nodes or centres, and a wrong guess bends an
/// order. Several of one box do: this gives them its ends. It leaves other files as they are.
void share_ends(const std::vector<BoxCells*>& meshes);

}  // namespace radverify
