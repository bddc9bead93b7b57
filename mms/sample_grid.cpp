#include "mms/sample_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "expression/compile.hpp"

namespace radverify {

SampleGrid::SampleGrid(const Problem& problem, int row_count, int row_size) {
  double offset = 0;
  const auto staggered = [&](int i, int count) {
    return i == 0 ? 0 : i == count - 1 ? 1 : (i - 0.5 + offset) / (count - 1);
  };
  for (int j = 0; j < row_count; ++j) {
    // The first row is not staggered: it has the simple fractions, where formulas blow up.
    offset = std::fmod(0.5 + j * std::numbers::phi, 1);
    Row& row = rows_.emplace_back(Row{.t = horizon(problem) * staggered(j, row_count)});
    for (int i = 0; i < row_size; ++i) {
      row.x.push_back(std::lerp(problem.x_left, problem.x_right, staggered(i, row_size)));
    }
  }
}

std::vector<double> SampleGrid::values(const Expression& formula) const {
  const Coefficient function = compile(formula);
  std::vector<double> all(rows_.size() * row_size());
  for (std::size_t j = 0; j < rows_.size(); ++j) {
    function.evaluate(rows_[j].x, rows_[j].t, {},
                      std::span(all).subspan(j * row_size(), row_size()));
  }
  return all;
}

double SampleGrid::size_of(const Expression& formula) const {
  if (formula.constant()) return std::abs(*formula.constant());
  double size = 0;
  for (const double value : values(formula)) size = std::max(size, std::abs(value));
  return size;
}

std::string SampleGrid::place(std::size_t index) const {
  const Row& row = rows_[index / row_size()];
  return fmt::format("x = {:.4g}, t = {:.4g}", row.x[index % row_size()], row.t);
}

}  // namespace radverify
