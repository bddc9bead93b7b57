// Formulas at points that may differ in every variable. `compile` is for those in x at one time.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "expression/expression.hpp"

namespace radverify {

/// For each Variable, a value at each point, or one for all; none if no formula has it.
class Points {
 public:
  std::span<const double>& operator[](Variable v) {
    return values_.at(static_cast<std::size_t>(v));
  }
  std::span<const double> operator[](Variable v) const {
    return values_.at(static_cast<std::size_t>(v));
  }

 private:
  std::array<std::span<const double>, 6> values_;
};

/// What several formulas share is computed once.
class PointProgram {
 public:
  explicit PointProgram(std::span<const Expression> formulas);
  explicit PointProgram(const Expression& formula) : PointProgram({&formula, 1}) {}

  /// Formula k at point i is at [k * count + i]. May be called from several threads.
  [[nodiscard]] std::vector<double> operator()(const Points& points, std::size_t count) const;

 private:
  Tape tape_;
  std::vector<std::size_t> rows_;  ///< of each step: one is used again after its last reader
  std::size_t row_count_ = 0;
};

}  // namespace radverify
