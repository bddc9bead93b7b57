#include "references/ordinates/beams.hpp"

#include <algorithm>
#include <cmath>

#include "references/sampling.hpp"
#include "solver/common/data_map.hpp"
#include "solver/common/validate.hpp"

namespace radverify {

UncollidedBeams::UncollidedBeams(const Problem& problem, const NodalGrid& grid)
    : grid_(grid), c_(problem.c), start_times_(problem.switch_times) {
  start_times_.push_back(0);
  const double start = just_after(0, problem.times.back());
  opacity_ = values_at(problem.sigma_a, grid_.x, start);
  const std::vector<double> sigma_s = values_at(problem.sigma_s, grid_.x, start);
  for (int i = 0; i < grid_.size(); ++i) opacity_[i] += sigma_s[i];
  for (int cell = 0; cell < grid_.mesh.cells(); ++cell) {
    depth_at_edges_.push_back(depth_at_edges_.back() +
                              grid_.mesh.width(cell) * grid_.modes(opacity_, cell)[0]);
  }
  const std::array sides{&problem.left, &problem.right};
  for (int heading = 0; heading < headings; ++heading) {
    if (sides[heading]->type != BoundaryType::beam) continue;
    const double end = heading == 0 ? problem.x_left : problem.x_right;
    legs_.push_back({sides[heading]->energy, end, heading, 0});
    if (sides[1 - heading]->type == BoundaryType::reflecting) {
      legs_.push_back({sides[heading]->energy, end, 1 - heading, 1});
    }
  }
  for (Leg& leg : legs_) {
    for (const double x : grid_.x) leg.transmitted.push_back(transmitted(leg, x));
  }
}

double UncollidedBeams::depth(double x) const {
  const int cell = grid_.mesh.locate(x);
  const double way = x - grid_.mesh.edges[cell];
  double sum = depth_at_edges_[cell];
  for (int q = 0; q < grid_.nodes; ++q) {
    const NodeValues basis =
        grid_.lagrange(way / grid_.mesh.width(cell) * (1 + grid_.rule.points[q]) - 1);
    for (int j = 0; j < grid_.nodes; ++j) {
      sum += 0.5 * way * grid_.rule.weights[q] * basis[j] * opacity_[cell * grid_.nodes + j];
    }
  }
  return sum;
}

double UncollidedBeams::transmitted(const Leg& leg, double x) const {
  const double whole = depth_at_edges_.back();
  const double part = leg.heading == 0 ? depth(x) : whole - depth(x);
  return std::exp(-leg.crossings_before * whole - std::max(part, 0.0));
}

/// The beam's E at the boundary when what is at x now set out.
double UncollidedBeams::sent(const Leg& leg, double x, double t) const {
  const double left = grid_.mesh.edges.front();
  const double right = grid_.mesh.edges.back();
  const double way =
      leg.crossings_before * (right - left) + (leg.heading == 0 ? x - left : right - x);
  const double start = t - way / c_;
  if (start <= 0) return 0;
  if (leg.energy.constant) return *leg.energy.constant;
  const double energy = leg.energy(leg.source_end, start);
  require_non_negative(leg.energy, "boundary.E", {&leg.source_end, 1}, start, {&energy, 1});
  return energy;
}

double UncollidedBeams::energy_at(double x, double t) const {
  double sum = 0;
  for (const Leg& leg : legs_) sum += sent(leg, x, t) * transmitted(leg, x);
  return sum;
}

std::vector<double> UncollidedBeams::fronts(double t) const {
  const double left = grid_.mesh.edges.front();
  const double right = grid_.mesh.edges.back();
  std::vector<double> places;
  for (const Leg& leg : legs_) {
    for (const double start : start_times_) {
      const double way = c_ * (t - start) - leg.crossings_before * (right - left);
      if (way > 0 && way < right - left)
        places.push_back(leg.heading == 0 ? left + way : right - way);
    }
  }
  std::ranges::sort(places);
  return places;
}

void UncollidedBeams::project_across_fronts(int cell, double t, std::span<const double> fronts,
                                            std::span<double> energy) const {
  const double left = grid_.mesh.edges[cell];
  const double width = grid_.mesh.width(cell);
  const int first = cell * grid_.nodes;
  std::ranges::fill(energy.subspan(first, grid_.nodes), 0);
  const auto pieces =
      edges_between(left, grid_.mesh.edges[cell + 1], {fronts.begin(), fronts.end()});
  integrate(pieces, [&](double x, double weight) {
    const NodeValues basis = grid_.lagrange(2 * (x - left) / width - 1);
    const double value = weight * energy_at(x, t);
    for (int j = 0; j < grid_.nodes; ++j)
      energy[first + j] += value * basis[j] / grid_.dx[first + j];
  });
}

void UncollidedBeams::project(double t, std::span<double> energy) const {
  std::ranges::fill(energy, 0);
  for (const Leg& leg : legs_) {
    for (int i = 0; i < grid_.size(); ++i)
      energy[i] += sent(leg, grid_.x[i], t) * leg.transmitted[i];
  }
  const std::vector<double> places = fronts(t);
  for (const double x : places) project_across_fronts(grid_.mesh.locate(x), t, places, energy);
}

}  // namespace radverify
