// Norms of the difference between two sets of fields.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "input/choices.hpp"
#include "radverify/problem.hpp"
#include "radverify/solution.hpp"

namespace radverify {

double value_of(const Sample& sample, Field field);

/// E and F, and T if there is a material.
std::vector<Field> fields_of(const Problem& problem);

/// The integral of |v|, the root of the integral of v^2, and the largest |v|.
struct Norms {
  double l1 = Sample::unknown;
  double l2 = Sample::unknown;
  double linf = Sample::unknown;

  double operator[](Norm norm) const;
};

/// A quadrature rule. A point of weight 0 counts for the maximum alone.
struct Nodes {
  std::vector<double> x;
  std::vector<double> weights;
};

/// A rule for profiles of the same domain: Gauss points between all their edges, and a point just
/// inside each edge, where the error of a polynomial is largest.
Nodes nodes_for(std::span<const Profile* const> profiles);

/// The trapezoidal rule on increasing points, with the first and last values held out to `left`
/// and `right`. On cell centres of a uniform mesh, that is the midpoint rule.
Nodes nodes_at(std::vector<double> x, double left, double right,
               Geometry geometry = Geometry::slab);

/// The values of one field.
std::vector<double> values_of(std::span<const Sample> samples, Field field);

/// All NaN if there are no values, or if one is not finite.
Norms norms_of(std::span<const double> weights, std::span<const double> values);

struct Difference {
  Norms error;  ///< of values - truth
  Norms size;   ///< of the truth

  /// error / size; 0 if both are 0.
  [[nodiscard]] double relative(Norm norm) const;
};

Difference difference(std::span<const double> weights, std::span<const double> values,
                      std::span<const double> truth);

/// The differences over the whole domain, indexed by Field.
std::array<Difference, 3> differences(const Profile& profile, const Profile& truth);

/// The means of a profile's fields over the volumes between consecutive `edges`.
std::vector<Sample> cell_averages(const Profile& profile, std::span<const double> edges);

}  // namespace radverify
