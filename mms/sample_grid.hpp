#pragma once

#include <string>
#include <vector>

#include "expression/expression.hpp"
#include "radverify/problem.hpp"

namespace radverify {

/// Rows of equal length, one a time, each from one end of the domain to the other. The points in
/// between are staggered, so that a periodic formula cannot hide between them.
class SampleGrid {
 public:
  SampleGrid(const Problem& problem, int row_count, int row_size);

  struct Row {
    double t = 0;
    std::vector<double> x;
  };
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] std::size_t row_size() const { return rows_[0].x.size(); }
  /// At every point, row after row.
  [[nodiscard]] std::vector<double> values(const Expression& formula) const;
  /// The largest magnitude on the grid.
  [[nodiscard]] double size_of(const Expression& formula) const;
  /// "x = 0.25, t = 0.1"
  [[nodiscard]] std::string place(std::size_t index) const;

 private:
  std::vector<Row> rows_;
};

}  // namespace radverify
