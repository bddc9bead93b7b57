#include "references/uncertainty.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "references/analytic/panels.hpp"
#include "solver/common/basis.hpp"

namespace radverify {
namespace {

struct SamplePairs {
  std::vector<Sample> first;
  std::vector<Sample> second;

  /// The largest difference over the largest value, or with weights the ratio of their integrals.
  [[nodiscard]] double distance(double Sample::* field, std::span<const double> weights) const {
    double error = 0;
    double size = 0;
    for (std::size_t i = 0; i < first.size(); ++i) {
      const double gap = std::abs(first[i].*field - second[i].*field);
      const double value = std::abs(first[i].*field);
      if (std::isnan(gap)) return gap;
      error = weights.empty() ? std::max(error, gap) : error + weights[i] * gap;
      size = weights.empty() ? std::max(size, value) : size + weights[i] * value;
    }
    return error == 0 ? 0 : error / size;
  }
};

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

Uncertainty difference(const Profile& profile, const Profile& other,
                       std::span<const double> points) {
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
      weights.push_back(half * rule.weights[q]);
    }
  }
  const SamplePairs everywhere{profile.sample(x), other.sample(x)};
  const SamplePairs asked =
      points.empty() ? everywhere : SamplePairs{profile.sample(points), other.sample(points)};
  const auto of = [&](double Sample::* field) {
    return FieldUncertainty{everywhere.distance(field, weights), asked.distance(field, {})};
  };
  return {of(&Sample::energy), of(&Sample::flux), of(&Sample::temperature)};
}

}  // namespace radverify
