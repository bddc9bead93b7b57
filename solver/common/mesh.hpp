#pragma once

#include <vector>

#include "radverify/problem.hpp"

namespace radverify {

struct Mesh {
  std::vector<double> edges;

  [[nodiscard]] int cells() const { return static_cast<int>(edges.size()) - 1; }
  [[nodiscard]] double width(int cell) const { return edges[cell + 1] - edges[cell]; }
  [[nodiscard]] double smallest_width() const;
  /// The point at y in [-1, 1] of a cell.
  [[nodiscard]] double point(int cell, double y) const {
    return 0.5 * (edges[cell] + edges[cell + 1]) + 0.5 * y * width(cell);
  }
  /// The cell that holds x: on an edge the right one, outside the domain the nearest.
  [[nodiscard]] int locate(double x) const;
};

/// What a DG method in a sphere takes for the area and for 1 / r at one of a cell's Gauss points.
struct ShellNode {
  double area = 1;
  double curvature = 0;
};

/// A lone node stands for its whole cell, so that the volume is exact at every degree.
ShellNode shell_node(const Mesh& mesh, int cell, double y, int nodes);

/// Whether the left end is the centre of a sphere.
inline bool has_centre(const Problem& problem) {
  return problem.geometry == Geometry::sphere && problem.x_left == 0;
}

/// A mesh of `cells` cells with an edge on each of the problem's breaks. A symmetric problem gets
/// a symmetric mesh where the count allows it. Throws InputError for too few or too many cells.
Mesh make_mesh(const Problem& problem, int cells);

/// Whether the problem lasts more than 20 light crossings, if all cells were like the narrowest.
/// Moment closures then look for slow phases, so the cost of a run is not known beforehand.
bool is_long_run(const Problem& problem, const Mesh& mesh);

}  // namespace radverify
