// Panels in x and t inside which no feature of the data can hide between a few samples.
//
// They start at the formulas' switches, and are halved until interval arithmetic bounds each
// formula's fourth derivative. A flash or a foil, however narrow, so gets panels of its own.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "solver/common/formula_shape.hpp"

namespace radverify {

struct DataMap {
  /// By Coordinate: increasing, with both ends.
  std::array<std::vector<double>, 2> edges;
  /// Those inside at which a formula takes another branch.
  std::array<std::vector<double>, 2> switches;
  /// A sentence for each coefficient of which a feature may still be missed.
  std::vector<std::string> doubts;

  /// The longest step from t that covers at most `share` of any panel.
  [[nodiscard]] double longest_step(double t, double share) const;
};

/// For which a few samples in each panel are to be trusted, unless a smaller one is asked for.
inline constexpr double plain_map_tolerance = 1e-4;

/// The domain, from the start to the last time, at a temperature that the problem will have.
Box box_of(const Problem& problem);

/// Of one coefficient. One that is no formula gets even panels.
DataMap map_coefficient(const Coefficient& coefficient, const Box& box,
                        double tolerance = plain_map_tolerance);

enum class MappedData { all, varying_in_time, formulas_in_time };

DataMap map_data(const Problem& problem, double tolerance = plain_map_tolerance,
                 MappedData which = MappedData::all);

/// One of a problem's functions, and where it is defined. For psi, x stands for mu.
struct ProblemDatum {
  const Coefficient& coefficient;
  Box box;
  bool in_domain;
};
std::vector<ProblemDatum> data_of(const Problem& problem);

/// Those of `points` that lie between `left` and `right`, and both ends, in order and once each.
std::vector<double> edges_between(double left, double right, std::vector<double> points);

/// Calls `add(x, weight)` at the points of a 12-point Gauss rule between each pair of edges.
void integrate(std::span<const double> edges, const std::function<void(double, double)>& add);

/// Over the volume and the time of the box, or the one of them that it has. No solver's mesh or
/// steps enter.
double integral_of(const Coefficient& coefficient, const Box& box);

}  // namespace radverify
