#include "convergence/errors/residual.hpp"

#include <algorithm>
#include <cmath>
#include <string>

namespace radverify {
namespace {

Yardstick yardstick_for(const TimeSlice& slice, std::size_t time, const Problem& problem,
                        const Reference& reference) {
  if (!reference.points.empty()) return {problem, reference, time, interpolated(slice)};
  return {problem, reference, time, slice.nodes,
          as_in_slice(reference.solution.profiles[time], slice)};
}

}  // namespace

double Residual::distance_to(std::span<const double> other) const {
  return difference(nodes.weights, values, other).error.l1;
}

std::vector<double> steepness(std::span<const double> points, std::span<const double> values) {
  std::vector<double> slopes(points.size());
  for (std::size_t i = 1; i < points.size(); ++i) {
    if (points[i] == points[i - 1]) continue;
    slopes[i] = std::fmax(std::abs((values[i] - values[i - 1]) / (points[i] - points[i - 1])), 0);
    slopes[i - 1] = std::max(slopes[i - 1], slopes[i]);
  }
  return slopes;
}

std::vector<Sample> as_in_slice(const Profile& profile, const TimeSlice& slice) {
  return slice.edges.empty() ? profile.sample(slice.nodes.x) : cell_averages(profile, slice.edges);
}

SliceComparison::SliceComparison(const FieldData& file, std::size_t time, const Problem& problem,
                                 const Reference& reference)
    : file_(file),
      slice_(file.slices[time]),
      at_table_points_(!reference.points.empty()),
      yardstick_(yardstick_for(slice_, time, problem, reference)) {
  if (at_table_points_) interpolated_ = interpolated(slice_).sample(yardstick_.points());
}

Rounding SliceComparison::rounding_of(Field field) const {
  if (slice_.rounding.empty() && slice_.position_rounding.empty()) return {};
  const std::vector<double>& weights = slice_.nodes.weights;
  std::vector<double> amounts = slice_.rounding.empty() ? std::vector(weights.size(), 0.0)
                                                        : values_of(slice_.rounding, field);
  const double of_values = norms_of(weights, amounts).l1;
  if (!slice_.position_rounding.empty()) {
    // Of the reference where it can be had, since a wrong file may be rough.
    const std::vector<double> slopes = steepness(
        slice_.nodes.x, values_of(at_table_points_ ? slice_.values : yardstick_.truth(), field));
    for (std::size_t i = 0; i < amounts.size(); ++i) {
      amounts[i] += slopes[i] * slice_.position_rounding[i];
    }
  }
  const Norms size = norms_of(weights, amounts);
  const char* position = file_.precision.contains("x_left") ? "x_left" : "x";
  const std::string column = size.l1 > 2 * of_values ? position : name_of(field);
  return {size, column, file_.precision.at(column)};
}

std::vector<FieldError> SliceComparison::errors() const {
  std::vector<FieldError> errors;
  for (const Field field : file_.fields) {
    if (!yardstick_.has(field)) continue;
    errors.push_back(
        yardstick_.error(file_.source, at_table_points_ ? interpolated_ : slice_.values, field));
    errors.back().rounding = rounding_of(field);
  }
  return errors;
}

Residual SliceComparison::residual(Field field) const {
  return {field, yardstick_.nodes(),
          yardstick_.tabulated(at_table_points_ ? interpolated_ : slice_.values, field),
          yardstick_.tabulated(yardstick_.truth(), field)};
}

std::vector<Residual> SliceComparison::outlines() const {
  const std::vector<Sample>& values = at_table_points_ ? interpolated_ : slice_.values;
  std::vector<Residual> all;
  for (const Field field : file_.fields) {
    if (!yardstick_.has(field)) continue;
    all.push_back(outline(field, yardstick_.points(), [&](std::size_t i) {
      return std::pair(value_of(values[i], field), value_of(yardstick_.truth()[i], field));
    }));
  }
  return all;
}

std::vector<double> errors_in_energy(const FieldData& file, const Problem& problem,
                                     const Reference& reference) {
  std::vector<double> errors(file.slices.size());
  for (std::size_t time = 0; time < errors.size(); ++time) {
    errors[time] = SliceComparison(file, time, problem, reference).errors().front().relative();
  }
  return errors;
}

}  // namespace radverify
