// Modal Legendre discontinuous Galerkin on a mesh. It knows no physics.
//
// A field is a block of consecutive rows: its modes, its values at the nodes, or its values at the
// points, which are the nodes and both ends of the cell. Face f is the left end of cell f.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "solver/common/basis.hpp"
#include "solver/common/mesh.hpp"
#include "solver/dg/rows.hpp"

namespace radverify {

/// One end of the domain.
struct End {
  int side = 0;       ///< 0 left, 1 right
  double normal = 0;  ///< outward
  int cell = 0;
  int face = 0;
  int entry = 0;  ///< of its trace in a block of points
};

class Grid {
 public:
  /// The nodes are those of `rule`, which must integrate the mass matrix exactly.
  Grid(Mesh mesh, int degree, Quadrature rule, bool periodic, Geometry geometry = Geometry::slab);

  const Mesh mesh;
  const Quadrature rule;
  const bool periodic;
  /// A sphere's. Its integrals are sums over the nodes, each with its area.
  const bool curved;
  const int cells;
  /// The length of a row: room for every face. Cells past the mesh hold 0 and never change.
  const int stride;
  const int modes;
  const int nodes;
  const int points;
  /// The rows of a block of points that hold the cells' ends.
  const int left_point;
  const int right_point;

  [[nodiscard]] Rows rows(int count) const { return {count, stride}; }
  [[nodiscard]] const double* widths() const { return geometry_[0]; }
  [[nodiscard]] const double* inverse_widths() const { return geometry_[1]; }
  [[nodiscard]] const double* volumes() const { return geometry_[2]; }
  [[nodiscard]] const double* face_areas() const { return geometry_[3]; }
  /// Two rows: the means of P_1 and P_2 over each cell's volume. Higher modes have none.
  [[nodiscard]] const double* mode_means() const { return geometry_[4]; }
  /// Blocks of nodes. The curvature is 1 / r, and 0 in a slab.
  [[nodiscard]] const double* node_areas() const { return at_nodes_[0]; }
  [[nodiscard]] const double* curvatures() const { return at_nodes_[nodes]; }
  [[nodiscard]] const double* node_volumes() const { return at_nodes_[2 * nodes]; }
  [[nodiscard]] const std::array<End, 2>& ends() const { return ends_; }
  /// Both ends, or none if the grid is periodic.
  [[nodiscard]] std::span<const End> boundaries() const {
    return {ends_.data(), periodic ? 0U : 2U};
  }
  /// False for an End that stands for a face inside the domain.
  [[nodiscard]] bool is_boundary(const End& end) const {
    return !periodic && (end.face == 0 || end.face == cells);
  }
  /// The two outer faces of a periodic grid are one: face 0.
  void set_face(double* faces, int face, double value) const {
    faces[face] = value;
    if (periodic && face == 0) faces[cells] = value;
  }

  /// P_mode at the points: `points` lines of `modes` entries.
  [[nodiscard]] const std::vector<double>& basis_at_points() const { return at_points_; }

  void to_points(const double* field, double* values) const;
  void to_nodes(const double* field, double* values) const;
  /// Two rows: the left and the right end of each cell.
  void to_traces(const double* field, double* traces) const;
  [[nodiscard]] double trace(const double* field, const End& end) const;
  /// The modes of the polynomial that fits `values` at the nodes.
  void to_modes(const double* values, double* field) const;
  /// Adds to `field` the modes of the polynomial that fits weight * `values` at the nodes.
  void add_projection(const double* values, double* field, double weight = 1) const;
  /// The modes of the weak derivative of a function with `values` at the nodes and `faces`.
  void differentiate(const double* values, const double* faces, double* derivative) const;
  /// The integral over the domain of a function with `values` at the nodes.
  [[nodiscard]] double integrate(const double* values) const;
  /// The same of a field.
  [[nodiscard]] double total(const double* field) const;
  [[nodiscard]] double net_outflow(const double* faces) const {
    return face_areas()[cells] * faces[cells] - face_areas()[0] * faces[0];
  }
  /// Adds to mode 0 `sign` times what the other modes add to a cell's mean: with 1, mode 0 becomes
  /// the mean, and with -1 it is a mode again.
  void shift_means(double* field, double sign) const;

  /// faces[f] = join(entry of the trace left of f, entry of the trace right of it, f), where
  /// entries index a block whose rows `left` and `right` hold the cells' ends. Unless the grid is
  /// periodic, the two outer faces see the inner trace on both sides.
  template <class Join>
  void join_traces(int left, int right, double* faces, Join join) const {
    const int behind = right * stride - 1;
    const int ahead = left * stride;
    for_each_lane(stride, [=](int f) { faces[f] = join(behind + f, ahead + f, f); });
    faces[0] = join(periodic ? behind + cells : ahead, ahead, 0);
    faces[cells] = periodic ? faces[0] : join(behind + cells, behind + cells, cells);
  }

  /// x of node n of cell j at [n * cells + j], moved just inside the cell so that data which jump
  /// at its ends are taken from the right side.
  [[nodiscard]] const std::vector<double>& node_positions() const { return positions_; }

  /// Given x, writes component c of a function at x[i] to values[c * x.size() + i].
  using Sampler = std::function<void(std::span<const double> x, std::span<double> values)>;
  /// Projects a function of `components` fields, by a rule fine enough for features inside a cell.
  /// Each cell gets the function's mean over its volume.
  void project_function(const Sampler& function, int components, double* fields) const;

 private:
  [[nodiscard]] RowSum block(const double* first, int count) const;

  void measure_cells();

  Rows geometry_;
  Rows at_nodes_;
  std::array<End, 2> ends_;
  std::vector<double> positions_;
  std::vector<double> at_points_;
  std::vector<double> at_ends_;
  std::vector<double> projection_;
  std::vector<double> derivative_;
};

}  // namespace radverify
