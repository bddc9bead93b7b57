#include "expression/point_program.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "expression/operations.hpp"
#include "expression/rows.hpp"

namespace radverify {
namespace {

constexpr std::size_t points_at_once = 256;

/// Squares are the usual powers, and a product is many times faster.
std::vector<Expression> with_products(std::span<const Expression> formulas) {
  std::vector<Expression> result;
  for (const Expression& formula : formulas) {
    result.push_back(fold(formula, [](const Expression& node, std::vector<Expression> in) {
      const bool square = node.operation() == Operation::power && in[1].constant() == 2;
      return square ? in[0] * in[0] : rebuild(node, std::move(in));
    }));
  }
  return result;
}

}  // namespace

PointProgram::PointProgram(std::span<const Expression> formulas) : tape_(with_products(formulas)) {
  const std::size_t count = tape_.steps.size();
  std::vector<std::size_t> last_use(count);
  for (std::size_t i = 0; i < count; ++i) {
    for (const int operand : tape_.steps[i].operands) last_use[operand] = i;
  }
  for (const int output : tape_.outputs) last_use[output] = count;
  std::vector<std::size_t> free_rows;
  for (std::size_t i = 0; i < count; ++i) {
    if (free_rows.empty()) free_rows.push_back(row_count_++);
    rows_.push_back(free_rows.back());
    free_rows.pop_back();
    for (const int operand : tape_.steps[i].operands) {
      if (last_use[operand] != i) continue;
      free_rows.push_back(rows_[operand]);
      last_use[operand] = count;
    }
  }
}

std::vector<double> PointProgram::operator()(const Points& points, std::size_t count) const {
  std::vector<double> results(tape_.outputs.size() * count);
  const std::size_t width = std::min(count, points_at_once);
  std::vector<double> rows(row_count_ * width);
  std::vector<RowOperand> values(tape_.steps.size());
  for (std::size_t first = 0; first < count; first += width) {
    const std::size_t size = std::min(width, count - first);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const auto& [e, operands] = tape_.steps[i];
      double* row = &rows[rows_[i] * width];
      if (const std::optional<Variable> variable = e.variable()) {
        const std::span<const double> given = points[*variable];
        if (given.size() != 1 && given.size() < count)
          throw std::logic_error("a formula lacks a variable");
        values[i] = {&given[given.size() == 1 ? 0 : first], given.size() == 1};
        continue;
      }
      std::array<RowOperand, 3> in{RowOperand{row, true}, {row, true}, {row, true}};
      std::ranges::transform(operands, in.begin(), [&](int step) { return values[step]; });
      values[i] = {row, std::ranges::all_of(in, &RowOperand::uniform)};
      if (!values[i].uniform) {
        apply_to_row(e.operation(), in.data(), size, row);
      } else {
        *row = e.constant()
                   ? *e.constant()
                   : traits(e.operation()).evaluate(*in[0].values, *in[1].values, *in[2].values);
      }
    }
    for (std::size_t k = 0; k < tape_.outputs.size(); ++k) {
      const RowOperand output = values[tape_.outputs[k]];
      for (std::size_t i = 0; i < size; ++i)
        results[k * count + first + i] = output.values[output.uniform ? 0 : i];
    }
  }
  return results;
}

}  // namespace radverify
