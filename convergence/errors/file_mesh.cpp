#include "convergence/errors/file_mesh.hpp"
#include "solver/common/formula_shape.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace radverify {
namespace {

/// No stencil in use reaches further.
constexpr std::size_t most_ghosts = 8;
/// Three positions fit some regular mesh too easily.
constexpr std::size_t fewest_regular_rows = 4;

/// `outward` holds the two last positions inside the domain, then those beyond its `end`.
bool carries_mesh_on(const std::vector<double>& outward, double end) {
  const double spacing = outward[1] - outward[0];
  for (std::size_t i = 2; i < outward.size(); ++i) {
    const double growth = (outward[i] - outward[i - 1]) / (outward[i - 1] - outward[i - 2]);
    if (!(growth > 0.5 && growth < 2)) return false;
  }
  // The end is a node, or the edge between two centres. Otherwise the code had another domain.
  const auto is_end = [&](double x) { return std::abs(x - end) <= 0.1 * std::abs(spacing); };
  return is_end(outward[1]) || is_end((outward[1] + outward[2]) / 2);
}

/// The outer edge of a shell whose volume has that centroid.
double edge_beyond_centroid(double inner, double centroid) {
  // The centroid lies between a half and three quarters of the way out.
  Range outer{inner + (centroid - inner) * 4 / 3, inner + (centroid - inner) * 2};
  for (int halving = 0; halving < 60; ++halving) {
    const double b = std::midpoint(outer.low, outer.high);
    const double found =
        0.75 * (b + inner) * (b * b + inner * inner) / (b * b + b * inner + inner * inner);
    (found < centroid ? outer.low : outer.high) = b;
  }
  return outer.high;
}

/// Each position gives the next edge, and the last must be the domain's end. Returns by how much of
/// the last half cell it misses that.
double march_edges(const std::vector<double>& x, const Problem& problem, bool centroids,
                   std::vector<double>& edges) {
  edges = {problem.x_left};
  for (const double centre : x) {
    if (centre <= edges.back()) return HUGE_VAL;
    edges.push_back(centroids ? edge_beyond_centroid(edges.back(), centre)
                              : 2 * centre - edges.back());
  }
  return std::abs(edges.back() - problem.x_right) / (edges.back() - x.back());
}

}  // namespace

double position_slack(const Problem& problem) {
  return std::min(printed_accuracy * std::max(std::abs(problem.x_left), std::abs(problem.x_right)),
                  1e-3 * (problem.x_right - problem.x_left));
}

bool restore_regular_mesh(std::span<double> x, std::span<double> rounding, const Problem& problem) {
  if (x.size() < fewest_regular_rows) return false;
  const double length = problem.x_right - problem.x_left;
  const double cells =
      std::round(length * static_cast<double>(x.size() - 1) / (x.back() - x.front()));
  const double round_off = 1e-14 * std::max(std::abs(problem.x_left), std::abs(problem.x_right));
  for (const double count : {cells, cells - 1, cells + 1}) {
    if (!(count >= 1 && 2 * std::ranges::max(rounding) * count < length)) continue;
    // Counted in half cells, centres are odd and edges even.
    const double first = std::round(2 * count * (x.front() - problem.x_left) / length);
    for (const double start : {first, first - 1, first + 1}) {
      const auto position = [&](std::size_t i) {
        return std::lerp(problem.x_left, problem.x_right,
                         (start / 2 + static_cast<double>(i)) / count);
      };
      std::size_t i = 0;
      while (i < x.size() && std::abs(position(i) - x[i]) <= rounding[i] + round_off) ++i;
      if (i < x.size()) continue;
      for (i = 0; i < x.size(); ++i) x[i] = position(i);
      std::ranges::fill(rounding, 0);
      return true;
    }
  }
  return false;
}

bool are_ghosts(std::span<const double> x, std::size_t left, std::size_t right,
                const Problem& problem) {
  const auto [fewer, more] = std::minmax(left, right);
  // A periodic mesh of nodes has its first ghost on the end itself.
  if (fewer == 0 || more > fewer + 1 || more > most_ghosts || left + right + 2 > x.size()) {
    return false;
  }
  const std::span<const double> low = x.first(left + 2);
  const std::span<const double> high = x.last(right + 2);
  return carries_mesh_on({low.rbegin(), low.rend()}, problem.x_left) &&
         carries_mesh_on({high.begin(), high.end()}, problem.x_right);
}

std::vector<double> edges_from_centres(const std::vector<double>& x, const Problem& problem) {
  const auto count = static_cast<double>(x.size());
  const double width = (x.back() - x.front()) / (count - 1);
  const double slack = std::min(position_slack(problem), width / 4);
  const auto snapped = [&](double edge, double end) {
    return std::abs(edge - end) <= 2 * slack ? end : edge;
  };
  const double left = snapped(x.front() - width / 2, problem.x_left);
  const double right = snapped(x.back() + width / 2, problem.x_right);
  std::vector<double> edges{left};
  for (std::size_t i = 0; i < x.size(); ++i) {
    edges.push_back(std::lerp(left, right, static_cast<double>(i + 1) / count));
    if (!(std::abs((edges[i] + edges[i + 1]) / 2 - x[i]) <= slack)) break;
    if (i + 1 == x.size()) return edges;
  }
  double miss = march_edges(x, problem, false, edges);
  if (std::vector<double> shells; problem.geometry == Geometry::sphere) {
    const double other = march_edges(x, problem, true, shells);
    if (other < miss) miss = other, edges = shells;
  }
  if (!(miss <= 0.02)) return {};
  edges.back() = problem.x_right;
  return edges;
}

}  // namespace radverify
