#include <algorithm>

#include "references/ordinates/eliminate.hpp"
#include "references/ordinates/sweep.hpp"

namespace radverify {
namespace {

/// Of the intensity in a cell: unit inflow along either heading, and the source.
constexpr std::size_t causes = 3;
constexpr std::size_t by_source = 2;

}  // namespace

TwoStream::TwoStream(const NodalGrid& grid, const EndCoupling& ends, double mu)
    : grid_(grid),
      ends_(ends),
      mu_(mu),
      responses_(grid.mesh.cells()),
      interior_((responses_.size() / lane_count + 1) * headings * grid.nodes * causes),
      albedo_(grid.mesh.edges.size()),
      at_edges_(grid.mesh.edges.size()) {}

/// Turns one lane of `respond`'s equations into those of a shell: P1's, which conserve energy.
template <std::size_t Nodes, class Equations>
void TwoStream::bend(int cell, int lane, Equations& rows) const {
  for (std::size_t heading = 0; heading < headings; ++heading) {
    const NodalGrid::Upwind upwind = grid_.upwind(static_cast<int>(heading), cell);
    const auto along = [&](std::size_t node) { return heading == 0 ? node : Nodes - 1 - node; };
    for (std::size_t i = 0; i < Nodes; ++i) {
      auto& row = rows[heading * Nodes + i];
      for (std::size_t j = 0; j < Nodes; ++j) {
        row[heading * Nodes + j].lane[lane] +=
            upwind.streaming[along(i)][along(j)] - grid_.streaming[along(i)][along(j)];
      }
      row[headings * Nodes + heading].lane[lane] = upwind.entry[along(i)];
      const double turning =
          0.5 * grid_.mesh.width(cell) * grid_.shells[cell * Nodes + i].curvature;
      row[i].lane[lane] += turning;
      row[Nodes + i].lane[lane] -= turning;
    }
  }
}

/// Solves a pack of cells, each alone.
template <std::size_t Nodes>
void TwoStream::respond(int first_cell, std::span<const double> total,
                        std::span<const double> scattering, std::span<const double> source) {
  constexpr std::size_t size = headings * Nodes;
  const int count = std::min(lane_count, grid_.mesh.cells() - first_cell);
  std::array<std::array<Pack, size + causes>, size> rows{};
  for (std::size_t i = 0; i < Nodes; ++i) {
    std::array<Pack, 3> data{};
    for (int lane = 0; lane < lane_count; ++lane) {
      const int cell = first_cell + std::min(lane, count - 1);
      const double path = 0.5 * grid_.mesh.width(cell) / mu_;
      data[0].lane[lane] = path * total[cell * Nodes + i];
      data[1].lane[lane] = 0.5 * path * scattering[cell * Nodes + i];
      data[2].lane[lane] = 0.5 * path * source[cell * Nodes + i];
    }
    for (std::size_t heading = 0; heading < headings; ++heading) {
      const auto along = [&](std::size_t node) { return heading == 0 ? node : Nodes - 1 - node; };
      auto& row = rows[heading * Nodes + i];
      for (std::size_t j = 0; j < Nodes; ++j) {
        row[heading * Nodes + j] = Pack::of(grid_.streaming[along(i)][along(j)]);
      }
      row[heading * Nodes + i] += data[0];
      row[i] -= data[1];
      row[Nodes + i] -= data[1];
      row[size + heading] = Pack::of(grid_.entry[along(i)]);
      row[size + by_source] = data[2];
    }
  }
  for (int lane = 0; lane < count && grid_.geometry == Geometry::sphere; ++lane) {
    bend<Nodes>(first_cell + lane, lane, rows);
  }
  eliminate(rows);
  Pack* interior = &interior_[first_cell / lane_count * size * causes];
  for (std::size_t cause = 0; cause < causes; ++cause) {
    std::array<Pack, headings> leaving{};
    for (std::size_t i = 0; i < size; ++i) interior[i * causes + cause] = rows[i][size + cause];
    for (std::size_t i = 0; i < Nodes; ++i) {
      leaving[0] += grid_.exit[i] * rows[i][size + cause];
      leaving[1] += grid_.exit[i] * rows[size - 1 - i][size + cause];
    }
    for (int lane = 0; lane < count; ++lane) {
      responses_[first_cell + lane][0][cause] = leaving[0].lane[lane];
      responses_[first_cell + lane][1][cause] = leaving[1].lane[lane];
    }
  }
}

/// Joins the cells, and returns what leaves the domain. On the way to the right it finds, at each
/// edge, the stream to the right as albedo * (the stream to the left) + a remainder.
TwoStream::Streams TwoStream::connect(Streams inflow, double source_weight) {
  const int cells = grid_.mesh.cells();
  albedo_[0] = ends_.reflects[0] ? 1 : 0;
  at_edges_[0][0] = inflow[0];
  for (int cell = 0; cell < cells; ++cell) {
    const auto& [right, left] = responses_[cell];
    const double passed = right[0] / (1 - albedo_[cell] * left[0]);
    albedo_[cell + 1] = right[1] + passed * albedo_[cell] * left[1];
    at_edges_[cell + 1][0] =
        source_weight * right[by_source] +
        passed * (at_edges_[cell][0] + albedo_[cell] * source_weight * left[by_source]);
  }
  at_edges_[cells][1] = ends_.reflects[1] ? at_edges_[cells][0] / (1 - albedo_[cells]) : inflow[1];
  at_edges_[cells][0] += albedo_[cells] * at_edges_[cells][1];
  for (int cell = cells - 1; cell >= 0; --cell) {
    const auto& left = responses_[cell][1];
    Streams& edge = at_edges_[cell];
    edge[1] =
        (left[0] * edge[0] + left[1] * at_edges_[cell + 1][1] + source_weight * left[by_source]) *
        (1 / (1 - albedo_[cell] * left[0]));
    edge[0] += albedo_[cell] * edge[1];
  }
  return {at_edges_[cells][0], at_edges_[0][1]};
}

/// The inflow that equals the outflow, for periodic ends.
TwoStream::Streams TwoStream::closing_inflow(Streams from_source) {
  const Streams a = connect({1, 0}, 0);
  const Streams b = connect({0, 1}, 0);
  const double determinant = (1 - a[0]) * (1 - b[1]) - b[0] * a[1];
  return {((1 - b[1]) * from_source[0] + b[0] * from_source[1]) / determinant,
          (a[1] * from_source[0] + (1 - a[0]) * from_source[1]) / determinant};
}

double TwoStream::solve(std::span<const double> total, std::span<const double> scattering,
                        std::span<const double> source, std::span<double> energy,
                        std::span<double> flux) {
  const int cells = grid_.mesh.cells();
  with_nodes(grid_.nodes, [&](auto nodes) {
    vectorised([&] {
      for (int cell = 0; cell < cells; cell += lane_count) {
        respond<nodes>(cell, total, scattering, source);
      }
    });
  });
  const Streams leaving = connect({}, 1);
  if (ends_.periodic) connect(closing_inflow(leaving), 1);

  const int nodes = grid_.nodes;
  for (int cell = 0; cell < cells; ++cell) {
    const int lane = cell % lane_count;
    const auto stream = [&](int heading, int node) {
      const Pack* by =
          &interior_[((cell / lane_count * headings + heading) * nodes + node) * causes];
      return by[0].lane[lane] * at_edges_[cell][0] + by[1].lane[lane] * at_edges_[cell + 1][1] +
             by[by_source].lane[lane];
    };
    for (int node = 0; node < nodes; ++node) {
      energy[cell * nodes + node] = stream(0, node) + stream(1, node);
      flux[cell * nodes + node] = mu_ * (stream(0, node) - stream(1, node));
    }
  }
  if (ends_.periodic) return 0;
  return mu_ * (grid_.area_of_edge(0) * (at_edges_[0][0] - at_edges_[0][1]) +
                grid_.area_of_edge(cells) * (at_edges_[cells][1] - at_edges_[cells][0]));
}

}  // namespace radverify
