#include "solver/common/mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "radverify/errors.hpp"
#include "solver/common/limits.hpp"

namespace radverify {
namespace {

/// The ends of the domain and the breaks between them, in order.
std::vector<double> fixed_edges(const Problem& problem, int cells) {
  std::vector<double> fixed{problem.x_left, problem.x_right};
  const bool room = cells > std::ssize(problem.breaks);
  for (const double x : problem.breaks) {
    if (!room && std::ranges::binary_search(problem.found_breaks, x)) continue;
    if (x > problem.x_left && x < problem.x_right) fixed.push_back(x);
  }
  std::ranges::sort(fixed);
  fixed.erase(std::unique(fixed.begin(), fixed.end()), fixed.end());
  return fixed;
}

/// For each fixed edge, the nearest edge of the uniform mesh that leaves every piece a cell.
std::vector<int> edge_numbers(const std::vector<double>& fixed, int cells) {
  const int pieces = static_cast<int>(fixed.size()) - 1;
  std::vector<int> numbers;
  for (const double x : fixed) {
    const double exact = cells * (x - fixed.front()) / (fixed.back() - fixed.front());
    // Ties go outwards on both sides, which keeps a symmetric problem's mesh symmetric.
    numbers.push_back(static_cast<int>(std::lround(exact + (2 * exact < cells ? -1e-7 : 1e-7))));
  }
  for (int i = 1; i < pieces; ++i) numbers[i] = std::max(numbers[i], numbers[i - 1] + 1);
  for (int i = pieces - 1; i > 0; --i) numbers[i] = std::min(numbers[i], numbers[i + 1] - 1);
  return numbers;
}

}  // namespace

double Mesh::smallest_width() const {
  double smallest = width(0);
  for (int cell = 1; cell < cells(); ++cell) smallest = std::min(smallest, width(cell));
  return smallest;
}

int Mesh::locate(double x) const {
  const auto above = std::ranges::upper_bound(edges, x) - edges.begin();
  return std::clamp(static_cast<int>(above) - 1, 0, cells() - 1);
}

ShellNode shell_node(const Mesh& mesh, int cell, double y, int nodes) {
  const double r = mesh.point(cell, y);
  const double mean_square = r * r + (nodes == 1 ? mesh.width(cell) * mesh.width(cell) / 12 : 0);
  return {area_at(Geometry::sphere, 1) * mean_square, r / mean_square};
}

Mesh make_mesh(const Problem& problem, int cells) {
  const std::vector<double> fixed = fixed_edges(problem, cells);
  const int pieces = static_cast<int>(fixed.size()) - 1;
  if (cells < pieces || cells > max_cells) {
    throw InputError(fmt::format("{}: cells must be between {}{} and {}, not {}", problem.name,
                                 pieces, pieces > 1 ? " (one between each pair of breaks)" : "",
                                 max_cells, cells));
  }
  const std::vector<int> numbers = edge_numbers(fixed, cells);
  constexpr double turn = 2 * std::numbers::pi;
  Mesh mesh;
  for (int piece = 0; piece < pieces; ++piece) {
    const int count = numbers[piece + 1] - numbers[piece];
    for (int i = 0; i < count; ++i) {
      const double s = static_cast<double>(i) / count;
      mesh.edges.push_back(std::lerp(fixed[piece], fixed[piece + 1],
                                     s + problem.stretch * std::sin(turn * s) / turn));
    }
  }
  mesh.edges.push_back(fixed.back());
  if (!(mesh.smallest_width() > 0)) {
    throw InputError(fmt::format("{}: the domain is too narrow for {} cells in double precision",
                                 problem.name, cells));
  }
  return mesh;
}

bool is_long_run(const Problem& problem, const Mesh& mesh) {
  return problem.c * problem.times.back() > 20 * mesh.cells() * mesh.smallest_width();
}

}  // namespace radverify
