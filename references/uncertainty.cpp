#include "references/uncertainty.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solver/common/basis.hpp"
#include "solver/common/data_map.hpp"

namespace radverify {
namespace {

/// `weights` may be empty.
Distances measure(const Profile& profile, const Profile& other, std::span<const double> x,
                  std::span<const double> weights) {
  const std::vector<Sample> first = profile.sample(x);
  const std::vector<Sample> second = other.sample(x);
  const auto of = [&](double Sample::* field) {
    FieldDistance result;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double gap = std::abs(first[i].*field - second[i].*field);
      const double value = std::abs(first[i].*field);
      if (std::isnan(gap)) return FieldDistance{{gap, gap}, {gap, gap}};
      const double weight = weights.empty() ? 0 : weights[i];
      result = {{result.gap.integral + weight * gap, std::max(result.gap.largest, gap)},
                {result.size.integral + weight * value, std::max(result.size.largest, value)}};
    }
    return result;
  };
  return {of(&Sample::energy), of(&Sample::flux), of(&Sample::temperature)};
}

}  // namespace

double worst_energy_error(std::span<const Uncertainty> uncertainty, ToleranceNorm norm) {
  double worst = 0;
  for (const Uncertainty& at_time : uncertainty) {
    const FieldUncertainty& energy = at_time.energy;
    const double error =
        norm == ToleranceNorm::relative_l1 ? energy.relative_l1 : energy.relative_max;
    worst = std::isnan(error) ? std::numeric_limits<double>::infinity() : std::max(worst, error);
  }
  return worst;
}

Distances distances_at(const Profile& profile, const Profile& other,
                       std::span<const double> points) {
  return measure(profile, other, points, {});
}

Uncertainty relative(const Distances& distances) {
  const auto share = [](double gap, double size) { return gap == 0 ? 0 : gap / size; };
  const auto of = [&](const FieldDistance& field) {
    return FieldUncertainty{share(field.gap.integral, field.size.integral),
                            share(field.gap.largest, field.size.largest)};
  };
  return {of(distances[0]), of(distances[1]), of(distances[2])};
}

Distances distances(const Profile& profile, const Profile& other, std::span<const double> points) {
  std::vector<double> edges = profile.edges;
  edges.insert(edges.end(), other.edges.begin(), other.edges.end());
  edges = edges_between(profile.edges.front(), profile.edges.back(), edges);
  // Polynomials err most at the ends of their cells, so the rule includes them, from inside.
  static const Quadrature rule = gauss_lobatto(9);
  std::vector<double> x;
  std::vector<double> weights;
  for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
    const double half = 0.5 * (edges[i + 1] - edges[i]);
    for (std::size_t q = 0; q < rule.points.size(); ++q) {
      x.push_back(edges[i] + half * (1 + (1 - 1e-6) * rule.points[q]));
      weights.push_back(half * rule.weights[q] * area_at(profile.geometry, x.back()));
    }
  }
  Distances result = measure(profile, other, x, weights);
  if (points.empty()) return result;
  const Distances asked = distances_at(profile, other, points);
  for (std::size_t field = 0; field < result.size(); ++field) {
    result[field].gap.largest = asked[field].gap.largest;
    result[field].size.largest = asked[field].size.largest;
  }
  return result;
}

}  // namespace radverify
