// Where the unknowns of discrete ordinates live: Gauss points in each cell, and directions.
#pragma once

#include <array>
#include <span>
#include <type_traits>
#include <vector>

#include "solver/common/basis.hpp"
#include "solver/common/limits.hpp"
#include "solver/common/mesh.hpp"
#include "solver/common/pack.hpp"

namespace radverify {

inline constexpr int max_nodes = max_degree + 1;
using NodeValues = std::array<double, max_nodes>;

/// Upwind discontinuous Galerkin in a Lagrange basis. For flow to the right, on [-1, 1],
/// du/dy at node i is  sum_j streaming[i][j] u_j - entry[i] u_in.
struct NodalGrid {
  NodalGrid(Mesh cells, int degree, Geometry shape = Geometry::slab);

  /// The Lagrange polynomials at y.
  [[nodiscard]] NodeValues lagrange(double y) const;
  /// The Legendre coefficients of a field in one cell.
  [[nodiscard]] NodeValues modes(std::span<const double> field, int cell) const;
  [[nodiscard]] double integral(std::span<const double> field) const;
  [[nodiscard]] int size() const { return static_cast<int>(x.size()); }

  [[nodiscard]] double area_of_edge(int edge) const { return area_at(geometry, mesh.edges[edge]); }
  /// A sphere's `streaming` and `entry` in one cell, with nodes in the order of the flow: the term
  /// of the entering face is weighted with its area over the node's.
  struct Upwind {
    std::array<NodeValues, max_nodes> streaming;
    NodeValues entry;
  };
  [[nodiscard]] Upwind upwind(int heading, int cell) const;

  Mesh mesh;
  Geometry geometry;
  int nodes;  ///< in a cell
  Quadrature rule;
  std::array<NodeValues, max_nodes> streaming{};
  std::array<NodeValues, max_nodes> to_modes{};
  NodeValues entry{};
  NodeValues exit{};              ///< u_out = sum_j exit[j] u_j
  std::vector<double> x;          ///< [cell][node]
  std::vector<double> dx;         ///< the quadrature weight of each: its volume
  std::vector<ShellNode> shells;  ///< of each, in a sphere
};

/// Calls `body(std::integral_constant<std::size_t, nodes>)`.
template <std::size_t Nodes = max_nodes, class Body>
void with_nodes(int nodes, const Body& body) {
  if (nodes == Nodes) return body(std::integral_constant<std::size_t, Nodes>());
  if constexpr (Nodes > 1) with_nodes<Nodes - 1>(nodes, body);
}

/// Heading 0 is to the right and enters at the left end; heading 1 is its mirror image.
inline constexpr int headings = 2;
inline constexpr std::array<double, headings> heading_sign{1, -1};

/// The directions of one heading: Gauss points on (0, 1), then perhaps a beam, then padding.
/// E is the sum of weight * intensity over both headings.
struct Directions {
  /// The cosines are the Gauss points to the power `crowding`, which takes them towards grazing.
  Directions(int ordinates, bool with_beam, int crowding);
  /// For a sphere, where mu changes along a ray: each pack is the Gauss points of one interval of
  /// mu, on which the intensity is a polynomial. The intervals crowd towards 0 and 1.
  static Directions in_intervals(int ordinates);

  [[nodiscard]] int packs() const { return static_cast<int>(mu.size()); }
  [[nodiscard]] double cosine(int direction) const {
    return mu[direction / lane_count].lane[direction % lane_count];
  }
  /// The M1 distribution for E = 1, as [heading][pack]. The beam makes up for what the Gauss
  /// points miss of E and F, so that both are exact up to |f| = 1.
  [[nodiscard]] std::vector<Pack> distribution(double f) const;

  int gauss_count;
  bool has_beam;
  int power;
  std::vector<Pack> mu;
  std::vector<Pack> inverse_mu;
  std::vector<Pack> weight;
  std::vector<Pack> isotropic;  ///< the intensity of E = 1: a half, but 0 for the beam
  double mean_square = 0;       ///< of mu
  std::vector<double> interval_edges;
};

inline void set_lane(std::span<Pack> packs, int direction, double value) {
  packs[direction / lane_count].lane[direction % lane_count] = value;
}

/// Intensities psi / c are stored as [heading][cell][pack][node].
inline std::size_t intensity_index(const NodalGrid& grid, const Directions& directions, int heading,
                                   int cell, int pack = 0) {
  const std::size_t row = static_cast<std::size_t>(heading) * grid.mesh.cells() + cell;
  return (row * directions.packs() + pack) * grid.nodes;
}

}  // namespace radverify
