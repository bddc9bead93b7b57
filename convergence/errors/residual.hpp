// One field of a user's file beside the reference, point by point.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "convergence/errors/field_data.hpp"
#include "convergence/errors/field_error.hpp"

namespace radverify {

struct Residual {
  Field field = Field::energy;
  Nodes nodes;  ///< in x, or in t for a history
  std::vector<double> values;
  std::vector<double> truth;

  /// The integral of |values - other|.
  [[nodiscard]] double distance_to(std::span<const double> other) const;
};

/// Few enough rows to draw: of each stretch, the one that is furthest off. `row` gives the value
/// and the truth at an index of `x`.
Residual outline(Field field, std::span<const double> x, const auto& row) {
  constexpr std::size_t most_rows = 800;
  const std::size_t stretch = (x.size() + most_rows - 1) / most_rows;
  const auto error = [&](std::size_t i) { return std::abs(row(i).first - row(i).second); };
  Residual few{field};
  for (std::size_t first = 0; first < x.size(); first += stretch) {
    std::size_t worst = first;
    for (std::size_t i = first + 1; i < std::min(first + stretch, x.size()); ++i) {
      if (error(i) > error(worst)) worst = i;
    }
    few.nodes.x.push_back(x[worst]);
    few.values.push_back(row(worst).first);
    few.truth.push_back(row(worst).second);
  }
  return few;
}

/// At each of increasing `points`, the steeper of the slopes of `values` to its neighbours.
std::vector<double> steepness(std::span<const double> points, std::span<const double> values);

/// A file at the time of that index, measured against the reference at the same.
class SliceComparison {
 public:
  SliceComparison(const FieldData& file, std::size_t time, const Problem& problem,
                  const Reference& reference);

  /// In each field that both have, with what rounding in the file may add.
  [[nodiscard]] std::vector<FieldError> errors() const;
  [[nodiscard]] Residual residual(Field field) const;
  [[nodiscard]] std::vector<Residual> outlines() const;

 private:
  [[nodiscard]] Rounding rounding_of(Field field) const;

  const FieldData& file_;
  const TimeSlice& slice_;
  bool at_table_points_;
  Yardstick yardstick_;
  std::vector<Sample> interpolated_;
};

/// The profile as the slice's rows would hold it: at their points, or as their cells' means.
std::vector<Sample> as_in_slice(const Profile& profile, const TimeSlice& slice);

/// Relative, in L1, at each of the file's times.
std::vector<double> errors_in_energy(const FieldData& file, const Problem& problem,
                                     const Reference& reference);

}  // namespace radverify
