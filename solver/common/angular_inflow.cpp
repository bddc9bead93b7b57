#include "solver/common/angular_inflow.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

#include "radverify/errors.hpp"
#include "solver/common/data_map.hpp"

namespace radverify {
namespace {

/// A panel is split while its two halves change its integral by more than this share of the whole.
constexpr double panel_tolerance = 1e-13;
/// The first look has this many panels, and so sees features down to about 1e-4 in mu.
constexpr int scanned_panels = 1024;

std::vector<double> even_edges(int panels) {
  std::vector<double> edges(panels + 1);
  for (int i = 0; i <= panels; ++i) edges[i] = static_cast<double>(i) / panels;
  return edges;
}

}  // namespace

AngularInflow::AngularInflow(const Problem& problem, int side, bool entering, int degree)
    : intensity_((side == 0 ? problem.left : problem.right).intensity),
      c_(problem.c),
      direction_((side == 0) == entering ? 1 : -1),
      entering_(entering),
      rule_(gauss_legendre(11)),
      edges_(even_edges(static_cast<int>(std::bit_ceil(degree / 2U + 4)))) {
  constexpr int scanned_times = 4;
  for (int i = 0; i < scanned_times; ++i) {
    const auto time = [&](int index) { return horizon(problem) * (index + 0.5) / scanned_times; };
    if (i == 0 || !intensity_.same_at(time(i - 1), time(i))) scan(time(i));
  }
}

Quadrature AngularInflow::on_panels(const std::vector<double>& edges, double t) const {
  Quadrature rule;
  std::vector<double> mu;
  for (std::size_t panel = 0; panel + 1 < edges.size(); ++panel) {
    const double half = std::numbers::pi / 4 * (edges[panel + 1] - edges[panel]);
    for (std::size_t i = 0; i < rule_.points.size(); ++i) {
      const double angle = std::numbers::pi / 2 * edges[panel] + half * (1 + rule_.points[i]);
      rule.points.push_back(std::sin(angle));
      rule.weights.push_back(half * rule_.weights[i] * std::cos(angle) / c_);
      mu.push_back(direction_ * rule.points.back());
    }
  }
  std::vector<double> psi(mu.size());
  intensity_.evaluate(mu, t, {}, psi);
  for (std::size_t i = 0; i < psi.size(); ++i) {
    const bool valid = psi[i] >= 0 && std::isfinite(psi[i]);
    if (!valid && entering_) {
      throw InputError(
          fmt::format("{} is {:g} at mu = {:g}, t = {:g}; it must be finite and not negative for "
                      "mu {} 0, which "
                      "enters at this end",
                      intensity_.origin.empty() ? "boundary.psi" : intensity_.origin, psi[i], mu[i],
                      t, direction_ > 0 ? '>' : '<'));
    }
    rule.weights[i] *= valid ? psi[i] : 0;
  }
  return rule;
}

std::vector<double> AngularInflow::integrals(const std::vector<double>& edges, double t) const {
  const std::vector<double> weights = on_panels(edges, t).weights;
  std::vector<double> sums(edges.size() - 1);
  for (std::size_t i = 0; i < weights.size(); ++i) sums[i / rule_.points.size()] += weights[i];
  return sums;
}

/// Splits panels until each has the integral that the finest look gives it.
void AngularInflow::scan(double t) {
  const std::vector<double> finest = refined(even_edges(scanned_panels), t);
  const std::vector<double> parts = integrals(finest, t);
  const double whole = std::reduce(parts.begin(), parts.end());
  for (bool split = true; split;) {
    const std::vector<double> sums = integrals(edges_, t);
    std::vector<double> edges{0};
    for (std::size_t panel = 0; panel < sums.size(); ++panel) {
      const auto first = std::ranges::lower_bound(finest, edges_[panel]) - finest.begin();
      const auto last = std::ranges::lower_bound(finest, edges_[panel + 1]) - finest.begin();
      if (last - first > 1 && std::abs(std::reduce(parts.begin() + first, parts.begin() + last) -
                                       sums[panel]) > panel_tolerance * whole) {
        edges.push_back(std::midpoint(edges_[panel], edges_[panel + 1]));
      }
      edges.push_back(edges_[panel + 1]);
    }
    split = edges.size() > edges_.size();
    edges_ = std::move(edges);
  }
}

std::vector<double> AngularInflow::refined(std::vector<double> edges, double t) const {
  constexpr int most_halvings = 36;
  constexpr std::size_t most_panels = 32 * scanned_panels;
  const std::vector<double> sums = integrals(edges, t);
  const double whole = std::reduce(sums.begin(), sums.end());
  struct Panel {
    double left, right, integral;
    int halvings;
  };
  std::vector<Panel> open;
  open.reserve(sums.size());
  for (std::size_t i = 0; i < sums.size(); ++i) {
    open.push_back({edges[i], edges[i + 1], sums[i], 0});
  }
  while (!open.empty()) {
    const auto [left, right, integral, halvings] = open.back();
    open.pop_back();
    const double middle = std::midpoint(left, right);
    const std::vector<double> halves = integrals({left, middle, right}, t);
    const double change = std::abs(halves[0] + halves[1] - integral);
    if (change <= panel_tolerance * whole) continue;
    if (halvings == most_halvings || edges.size() > most_panels) {
      if (!entering_ || change <= 1e-7 * whole) continue;
      throw InputError(fmt::format("{} cannot be integrated near mu = {:.3g}, at t = {:g}",
                                   intensity_.origin.empty() ? "boundary.psi" : intensity_.origin,
                                   direction_ * std::sin(std::numbers::pi / 2 * middle), t));
    }
    edges.push_back(middle);
    open.push_back({left, middle, halves[0], halvings + 1});
    open.push_back({middle, right, halves[1], halvings + 1});
  }
  std::ranges::sort(edges);
  return edges;
}

Quadrature AngularInflow::at(double t, int root) const {
  std::vector<double> edges = refined(edges_, t);
  if (root == 1) return on_panels(edges, t);
  // Even in the root, and halving towards 0, where that has no derivative.
  const std::size_t even = 2 * edges_.size();
  for (const double y : even_edges(static_cast<int>(even))) edges.push_back(std::pow(y, root));
  for (int i = 1; i < 40 * root; ++i) edges.push_back(std::ldexp(1, -i));
  return on_panels(edges_between(0, 1, edges), t);
}

Quadrature AngularInflow::in_pieces(double t, const std::vector<double>& cosines) const {
  std::vector<double> edges = refined(edges_, t);
  for (const double mu : cosines) edges.push_back(std::asin(mu) * 2 / std::numbers::pi);
  return on_panels(edges_between(0, 1, edges), t);
}

}  // namespace radverify
