// Along a ray through uniform shells the steady intensity has a closed form; for one shell that is
// the homogeneous sphere of Smit, Cernohorsky and Dullemond, A&A 325 (1997) 203. Its moments are
// integrals over mu, which bend wherever the ray touches a shell.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "references/analytic/analytic.hpp"
#include "references/sampling.hpp"

namespace radverify {
namespace {

constexpr double shell_table_tolerance = 1e-10;

class Shells {
 public:
  explicit Shells(const Problem& problem)
      : radii_(edges_between(problem.x_left, problem.x_right, problem.breaks)),
        core_reflects_(problem.left.type == BoundaryType::reflecting),
        core_(intensity_outside(problem.left, problem)),
        sky_(intensity_outside(problem.right, problem)) {
    needs(problem.right.type != BoundaryType::reflecting, "an open outer surface");
    for (std::size_t i = 0; i + 1 < radii_.size(); ++i) {
      opacity_.push_back(value_in(problem.sigma_a, problem, i));
      emission_.push_back(value_in(problem.source, problem, i) / (2 * problem.c));
    }
  }

  [[nodiscard]] const std::vector<double>& radii() const { return radii_; }

  /// E and F / c.
  void moments(double r, std::span<double> fields) const {
    std::vector<double> tangents{0};
    for (const double radius : radii_) {
      if (radius < r) tangents.push_back(std::sqrt((r - radius) * (r + radius)) / r);
    }
    tangents = edges_between(0, 1, tangents);
    std::vector<double> cuts = tangents;
    for (std::size_t i = 0; i + 1 < tangents.size(); ++i) {
      grade_towards(cuts, tangents[i], (tangents[i + 1] - tangents[i]) / 2, 14);
    }
    std::ranges::fill(fields, 0);
    integrate(edges_between(0, 1, cuts), [&](double mu, double weight) {
      const auto [inwards, outwards] = along_chord(r, mu);
      fields[energy_field] += weight * (outwards + inwards);
      fields[flux_field] += weight * mu * (outwards - inwards);
    });
  }

 private:
  static double intensity_outside(const Boundary& side, const Problem& problem) {
    using enum BoundaryType;
    needs(side.type == vacuum || side.type == reflecting || side.type == isotropic,
          "vacuum or isotropic boundaries");
    return side.type == isotropic ? side.energy(problem.x_right) / 2 : 0;
  }

  [[nodiscard]] double value_in(const Coefficient& data, const Problem& problem,
                                std::size_t shell) const {
    const double value = data(std::midpoint(radii_[shell], radii_[shell + 1]));
    for (const double r : probe_points(data, problem)) {
      needs(!(r > radii_[shell] && r < radii_[shell + 1]) || data(r) == value, "uniform shells");
    }
    return value;
  }

  /// The intensities at r, at -mu and at mu: one ray, before and after its nearest approach.
  [[nodiscard]] std::pair<double, double> along_chord(double r, double mu) const {
    // The distance from that point to a radius; 0 for one that the ray does not reach.
    const auto reach = [&](double radius) {
      return std::sqrt(std::max((radius - r) * (radius + r) + r * r * mu * mu, 0.0));
    };
    double intensity = sky_;
    const auto cross = [&](std::size_t shell, double low, double high) {
      low = std::max(low, radii_[shell]);
      high = std::min(high, radii_[shell + 1]);
      if (!(high > low)) return;
      const double way = reach(high) - reach(low);
      const double depth = opacity_[shell] * way;
      intensity = intensity * std::exp(-depth) +
                  emission_[shell] * way * (depth > 0 ? -std::expm1(-depth) / depth : 1);
    };
    for (std::size_t shell = opacity_.size(); shell-- > 0;) cross(shell, r, HUGE_VAL);
    const double inwards = intensity;
    for (std::size_t shell = opacity_.size(); shell-- > 0;) cross(shell, 0, r);
    if (!core_reflects_ && reach(radii_.front()) > 0) intensity = core_;
    for (std::size_t shell = 0; shell < opacity_.size(); ++shell) cross(shell, 0, r);
    return {inwards, intensity};
  }

  std::vector<double> radii_;
  std::vector<double> opacity_;
  std::vector<double> emission_;
  bool core_reflects_;
  double core_;
  double sky_;
};

}  // namespace

Reference shells_solution(const Problem& problem) {
  needs(problem.geometry == Geometry::sphere, "a sphere");
  needs(!problem.material && uniform_value(problem.sigma_s, problem) == 0.0,
        "a medium that only absorbs: no scattering or material");
  const Shells shells(problem);
  Panels fields(
      shells.radii(), field_count,
      [&](double r, std::span<double> values) { shells.moments(r, values); },
      shell_table_tolerance);
  needs(fields.largest() > 0, "some radiation");
  // Outside a shell E goes as a square root, which the narrowest panel follows to this.
  const AnalyticError error{1e-7 * fields.largest()};
  Reference reference;
  add_profile(reference, problem, problem.times.back(), std::move(fields), error);
  return reference;
}

}  // namespace radverify
