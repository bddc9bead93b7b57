#include "references/ordinates/sphere_sweep.hpp"

#include <algorithm>
#include <cmath>

#include "radverify/numbers.hpp"
#include "references/ordinates/pack_matrix.hpp"
#include "solver/common/interrupt.hpp"

namespace radverify {
namespace {

/// Of what an outer mirror returns.
constexpr double mirror_tolerance = 1e-13;

/// To factor a cell takes as long as so many passes through it.
constexpr double factoring_effort = 6;
/// Cells beyond this are factored anew in every pass.
constexpr std::size_t most_stored_bytes = 200'000'000;

double dot_of(const std::vector<Pack>& a, const std::vector<Pack>& b) {
  Pack sum{};
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum.sum();
}

void add_multiple(std::vector<Pack>& sum, double factor, const std::vector<Pack>& term) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += factor * term[i];
}

}  // namespace

SphereSweep::SphereSweep(const NodalGrid& grid, const Directions& directions,
                         const EndCoupling& ends)
    : grid_(grid),
      directions_(directions),
      ends_(ends),
      turned_(grid.size()),
      mirrored_(directions.packs()) {
  for (int heading = 0; heading < headings; ++heading) {
    for (int p = 0; p < directions.packs(); ++p)
      turnings_[heading].push_back(turning_on(heading, p));
  }
}

/// In weak form: w_i (2 mu_i I_i + matrix I - entry I_in)_i is the integral of ((1 - mu^2) I)'
/// times the Lagrange polynomial of point i.
SphereSweep::Turning SphereSweep::turning_on(int heading, int pack) const {
  const int count = std::min(lane_count, directions_.gauss_count - pack * lane_count);
  const double sign = heading_sign[heading];
  const auto mu = [&](int i) { return sign * directions_.mu[pack].lane[i]; };
  const double from = sign * directions_.interval_edges[pack + heading];
  const double to = sign * directions_.interval_edges[pack + 1 - heading];
  const auto lagrange = [&](int i, double at) {
    Dual value = 1;
    for (int j = 0; j < count; ++j) {
      if (j != i) value = value * Dual(at - mu(j), 1) / (mu(i) - mu(j));
    }
    return value;
  };
  const Pack& weight = directions_.weight[pack];
  Turning turning;
  for (int i = 0; i < count; ++i) {
    const double scale = 1 / (weight.lane[i] * std::abs(mu(i)));
    turning.entry.lane[i] = scale * (1 - from * from) * lagrange(i, from).value;
    turning.exit.lane[i] = lagrange(i, to).value;
    for (int j = 0; j < count; ++j) {
      turning.matrix[j].lane[i] =
          scale * ((1 - to * to) * lagrange(i, to).value * lagrange(j, to).value -
                   weight.lane[j] * (1 - mu(j) * mu(j)) * lagrange(i, mu(j)).slope);
    }
    turning.matrix[i].lane[i] += 2 * sign;
  }
  // Lanes without a direction carry nothing, but need a regular matrix at the centre too.
  for (int i = count; i < lane_count; ++i) turning.matrix[i].lane[i] = 1;
  return turning;
}

template <std::size_t Nodes>
void SphereSweep::factor(const SweepProblem& problem, int heading, int cell, int pack,
                         Pack* storage) const {
  const double half = 0.5 * grid_.mesh.width(cell);
  const NodalGrid::Upwind upwind = grid_.upwind(heading, cell);
  const PackMatrix<Nodes> matrix(storage);
  for (std::size_t j = 0; j < Nodes; ++j) {
    const std::size_t at = cell * Nodes + (heading == 0 ? j : Nodes - 1 - j);
    for (int lane = 0; lane < lane_count; ++lane) {
      Pack* column = matrix.column(j * lane_count + lane);
      std::fill_n(column, Nodes, Pack{});
      column[j] = half * grid_.shells[at].curvature * turnings_[heading][pack].matrix[lane];
      for (std::size_t i = 0; i < Nodes; ++i) column[i].lane[lane] += upwind.streaming[i][j];
      column[j].lane[lane] += problem.total[at] * half * directions_.inverse_mu[pack].lane[lane];
    }
  }
  matrix.factor();
}

template <std::size_t Nodes>
void SphereSweep::cross_cell(const SweepProblem& problem, int heading, int cell,
                             std::span<Pack> flow, std::span<Pack> intensity,
                             std::span<double> energy) {
  const double half = 0.5 * grid_.mesh.width(cell);
  const NodalGrid::Upwind upwind = grid_.upwind(heading, cell);
  const auto node = [&](std::size_t i) { return heading == 0 ? i : Nodes - 1 - i; };
  const std::size_t size = directions_.packs() * PackMatrix<Nodes>::packs;
  const std::size_t slot = std::min(static_cast<std::size_t>(cell * headings + heading),
                                    most_stored_bytes / (size * sizeof(Pack)));
  if (factors_.size() <= slot) factors_.resize(slot + 1);
  Factors& factors = factors_[slot];
  const std::span total = std::span(problem.total).subspan(cell * Nodes, Nodes);
  if (factors.owner != cell * headings + heading || !std::ranges::equal(factors.total, total)) {
    factors.owner = cell * headings + heading;
    factors.total.assign(total.begin(), total.end());
    factors.storage.resize(size);
    effort_ += factoring_effort / (headings * grid_.mesh.cells());
    for (int pack = 0; pack < directions_.packs(); ++pack) {
      factor<Nodes>(problem, heading, cell, pack,
                    &factors.storage[pack * PackMatrix<Nodes>::packs]);
    }
  }
  for (int step = 0; step < directions_.packs(); ++step) {
    const int pack = heading == 0 ? step : directions_.packs() - 1 - step;
    const Turning& turning = turnings_[heading][pack];
    const std::size_t first = intensity_index(grid_, directions_, heading, cell, pack);
    const Pack path = half * directions_.inverse_mu[pack];
    std::array<Pack, Nodes> load;
    for (std::size_t i = 0; i < Nodes; ++i) {
      const std::size_t at = cell * Nodes + node(i);
      const double bend = half * grid_.shells[at].curvature;
      load[i] = upwind.entry[i] * flow[pack] + bend * turned_[at] * turning.entry +
                path * (problem.rate * problem.start[first + node(i)] +
                        problem.emission[at] * directions_.isotropic[pack]);
    }
    const std::array<Pack, Nodes> values =
        PackMatrix<Nodes>(&factors.storage[pack * PackMatrix<Nodes>::packs]).solve(load);
    flow[pack] = Pack::of(0);
    for (std::size_t i = 0; i < Nodes; ++i) {
      const std::size_t at = cell * Nodes + node(i);
      flow[pack] += grid_.exit[i] * values[i];
      intensity[first + node(i)] = values[i];
      turned_[at] = (turning.exit * values[i]).sum();
      energy[at] += (directions_.weight[pack] * values[i]).sum();
    }
  }
}

std::vector<Pack> SphereSweep::pass(const SweepProblem& problem, std::vector<Pack> outer_inflow,
                                    std::span<Pack> intensity, std::span<double> energy) {
  stop_if_interrupted();
  ++effort_;
  std::ranges::fill(energy, 0);
  const int cells = grid_.mesh.cells();
  std::vector<Pack> flow = std::move(outer_inflow);
  const auto power_through = [&](int edge) {
    Pack sum{};
    for (int p = 0; p < directions_.packs(); ++p) {
      sum += directions_.weight[p] * directions_.mu[p] * flow[p];
    }
    return grid_.area_of_edge(edge) * sum.sum();
  };
  net_inflow_ = 0;
  for (const int heading : {1, 0}) {
    if (heading == 0 && !ends_.reflects[0]) flow = problem.inflow[0];
    net_inflow_ += power_through(heading * cells);
    with_nodes(grid_.nodes, [&](auto nodes) {
      vectorised([&] {
        for (int i = 0; i < cells; ++i) {
          cross_cell<nodes>(problem, heading, heading == 0 ? i : cells - 1 - i, flow, intensity,
                            energy);
        }
      });
    });
    net_inflow_ -= power_through((1 - heading) * cells);
  }
  return flow;
}

/// What leaves is affine in what enters, and couples all directions. This makes them equal by
/// conjugate residuals, with one pass for each search direction.
void SphereSweep::close_outer_mirror(const SweepProblem& problem, std::span<Pack> intensity,
                                     std::span<double> energy) {
  std::vector<Pack> leaving = pass(problem, mirrored_, intensity, energy);
  std::vector<Pack> residual = leaving;
  add_multiple(residual, -1, mirrored_);
  const std::vector<Pack> start = mirrored_;
  std::vector<std::pair<std::vector<Pack>, std::vector<Pack>>> searched;  // and their effects
  double size = std::sqrt(std::max(dot_of(leaving, leaving), dot_of(start, start)));
  while (std::ssize(searched) < directions_.gauss_count) {
    const double left = std::sqrt(dot_of(residual, residual));
    if (!(left > mirror_tolerance * size)) break;
    // As large as the intensity, so that its effect is not lost in round-off.
    std::vector<Pack> direction(residual.size());
    add_multiple(direction, size / left, residual);
    std::vector<Pack> effect = start;
    add_multiple(effect, 1, direction);
    add_multiple(effect = pass(problem, effect, intensity, energy), -1, leaving);
    add_multiple(effect, -1, direction);
    for (const auto& [earlier, its_effect] : searched) {
      const double overlap = dot_of(effect, its_effect) / dot_of(its_effect, its_effect);
      add_multiple(direction, -overlap, earlier);
      add_multiple(effect, -overlap, its_effect);
    }
    const double share = -dot_of(residual, effect) / dot_of(effect, effect);
    if (!std::isfinite(share)) break;
    add_multiple(mirrored_, share, direction);
    add_multiple(residual, share, effect);
    size = std::max(size, std::sqrt(dot_of(mirrored_, mirrored_)));
    searched.emplace_back(std::move(direction), std::move(effect));
  }
  if (!searched.empty()) leaving = pass(problem, mirrored_, intensity, energy);
}

double SphereSweep::operator()(const SweepProblem& problem, std::span<Pack> intensity,
                               std::span<double> energy) {
  effort_ = 0;
  if (!ends_.reflects[1]) {
    pass(problem, problem.inflow[1], intensity, energy);
    return net_inflow_;
  }
  close_outer_mirror(problem, intensity, energy);
  // What the mirror fails to return is no inflow: it must show as a defect of the balance.
  return ends_.reflects[0] ? 0 : net_inflow_;
}

}  // namespace radverify
