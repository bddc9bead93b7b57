#include "references/ordinates/sweep.hpp"

#include <algorithm>

#include "references/ordinates/eliminate.hpp"

namespace radverify {
namespace {

/// Closing a loop divides the round-off of all its cells by its optical depth, which in a long step
/// through a thin medium may be 1e-9. Below this depth, the balance decides instead.
constexpr double thin_loop = 1e-2;

enum class Pass {
  driven,    ///< with the sources; writes the intensity
  echo,      ///< without them; adds to the intensity
  transmit,  ///< without them; only finds what leaves
};

struct Sweeper {
  const NodalGrid& grid;
  const Directions& directions;
  const SweepProblem& problem;
  std::span<Pack> intensity;
  std::span<double> energy;

  /// `flow` holds what enters the cell, and then what leaves it.
  template <std::size_t Nodes>
  void cross_cell(int heading, int cell, Pass pass, Pack* flow) const {
    const double half = 0.5 * grid.mesh.width(cell);
    const double drive = pass == Pass::driven ? half : 0;
    std::array<std::size_t, Nodes> node{};  // in the order of the flow
    std::array<double, Nodes> thickness{};
    std::array<double, Nodes> emission{};
    for (std::size_t i = 0; i < Nodes; ++i) {
      node[i] = heading == 0 ? i : Nodes - 1 - i;
      thickness[i] = half * problem.total[cell * Nodes + node[i]];
      emission[i] = drive * problem.emission[cell * Nodes + node[i]];
    }
    std::array<Pack, Nodes> sum{};
    const std::size_t first = intensity_index(grid, directions, heading, cell);
    for (int pack = 0; pack < directions.packs(); ++pack) {
      const Pack* start = &problem.start[first + pack * Nodes];
      Pack* result = &intensity[first + pack * Nodes];
      const Pack& path = directions.inverse_mu[pack];
      std::array<std::array<Pack, Nodes + 1>, Nodes> rows;
#pragma GCC unroll 5
      for (std::size_t i = 0; i < Nodes; ++i) {
#pragma GCC unroll 5
        for (std::size_t j = 0; j < Nodes; ++j) rows[i][j] = Pack::of(grid.streaming[i][j]);
        rows[i][i] += thickness[i] * path;
        rows[i][Nodes] =
            grid.entry[i] * flow[pack] + path * (drive * problem.rate * start[node[i]] +
                                                 emission[i] * directions.isotropic[pack]);
      }
      eliminate(rows);
      Pack leaving{};
#pragma GCC unroll 5
      for (std::size_t i = 0; i < Nodes; ++i) {
        leaving += grid.exit[i] * rows[i][Nodes];
        sum[i] += directions.weight[pack] * rows[i][Nodes];
        if (pass == Pass::driven) result[node[i]] = rows[i][Nodes];
        if (pass == Pass::echo) result[node[i]] += rows[i][Nodes];
      }
      flow[pack] = leaving;
    }
    if (pass == Pass::transmit) return;
    for (std::size_t i = 0; i < Nodes; ++i) energy[cell * Nodes + node[i]] += sum[i].sum();
  }

  [[nodiscard]] std::vector<Pack> cross(int heading, Pass pass, std::vector<Pack> flow) const {
    const auto squares = [&] {
      Pack sum{};
      for (const Pack& pack : flow) sum += pack * pack;
      return sum.sum();
    };
    const int cells = grid.mesh.cells();
    const double faded = 1e-36 * squares();
    with_nodes(grid.nodes, [&](auto nodes) {
      vectorised([&] {
        for (int i = 0; i < cells && (pass == Pass::driven || squares() > faded); ++i) {
          cross_cell<nodes>(heading, heading == 0 ? i : cells - 1 - i, pass, flow.data());
        }
      });
    });
    return flow;
  }

  /// In a closed domain what enters is what leaves. Both are linear in each other, by ordinate.
  void close_loop(bool periodic) const {
    const std::vector<Pack> none(directions.packs());
    const std::vector<Pack> unit(directions.packs(), Pack::of(1));
    const EndIntensities out{cross(0, Pass::driven, none), cross(1, Pass::driven, none)};
    const EndIntensities through{cross(0, Pass::transmit, unit), cross(1, Pass::transmit, unit)};
    for (int heading = 0; heading < headings; ++heading) {
      const int other = 1 - heading;
      std::vector<Pack> inflow = none;
      for (int p = 0; p < directions.packs(); ++p) {
        inflow[p] = periodic ? out[heading][p] / (unit[p] - through[heading][p])
                             : (out[other][p] + through[other][p] * out[heading][p]) /
                                   (unit[p] - through[0][p] * through[1][p]);
      }
      static_cast<void>(cross(heading, Pass::echo, inflow));
    }
    if (grid.integral(problem.total) < thin_loop) restore_balance(periodic);
  }

  /// Around the loop each ordinate loses what it gains. A constant makes up any difference.
  void restore_balance(bool periodic) const {
    const int packs = directions.packs();
    const auto for_each_value = [&](const auto& visit) {
      for (int heading = 0; heading < headings; ++heading) {
        for (int cell = 0; cell < grid.mesh.cells(); ++cell) {
          std::size_t at = intensity_index(grid, directions, heading, cell);
          for (int pack = 0; pack < packs; ++pack) {
            for (int i = cell * grid.nodes; i < (cell + 1) * grid.nodes; ++i) {
              visit(periodic ? heading * packs + pack : pack, pack, i, at++);
            }
          }
        }
      }
    };
    const double share = (periodic ? 1 : 0.5) / grid.integral(problem.total);
    std::vector<Pack> missing(headings * directions.mu.size());
    vectorised([&] {
      for_each_value([&](int loop, int pack, int i, std::size_t at) {
        missing[loop] +=
            share * grid.dx[i] *
            (problem.rate * problem.start[at] + problem.emission[i] * directions.isotropic[pack] -
             problem.total[i] * intensity[at]);
      });
      for_each_value([&](int loop, int, int, std::size_t at) { intensity[at] += missing[loop]; });
    });
    Pack added{};
    for (int loop = 0; loop < headings * packs; ++loop) {
      added += (periodic ? 1 : 2) * directions.weight[loop % packs] * missing[loop];
    }
    for (double& value : energy) value += added.sum();
  }
};

}  // namespace

double sweep(const NodalGrid& grid, const Directions& directions, const EndCoupling& ends,
             const SweepProblem& problem, std::span<Pack> intensity, std::span<double> energy) {
  std::ranges::fill(energy, 0);
  const Sweeper sweeper{grid, directions, problem, intensity, energy};
  if (ends.periodic || (ends.reflects[0] && ends.reflects[1])) {
    sweeper.close_loop(ends.periodic);
    return 0;
  }
  const int first = ends.reflects[0] ? 1 : 0;
  const int second = 1 - first;
  const std::vector<Pack> out_first = sweeper.cross(first, Pass::driven, problem.inflow[first]);
  const std::vector<Pack>& in_second = ends.reflects[second] ? out_first : problem.inflow[second];
  const std::vector<Pack> out_second = sweeper.cross(second, Pass::driven, in_second);
  Pack net{};
  for (int p = 0; p < directions.packs(); ++p) {
    net += directions.weight[p] * directions.mu[p] *
           ((problem.inflow[first][p] - out_second[p]) + (in_second[p] - out_first[p]));
  }
  return net.sum();
}

}  // namespace radverify
