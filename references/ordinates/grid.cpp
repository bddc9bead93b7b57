#include "references/ordinates/grid.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

namespace radverify {

NodalGrid::NodalGrid(Mesh cells, int degree, Geometry shape)
    : mesh(std::move(cells)), geometry(shape), nodes(degree + 1), rule(gauss_legendre(nodes)) {
  for (int l = 0; l < nodes; ++l) {
    for (int j = 0; j < nodes; ++j) {
      to_modes[l][j] = (l + 0.5) * rule.weights[j] * legendre(l, rule.points[j]);
    }
  }
  const NodeValues at_entry = lagrange(-1);
  exit = lagrange(1);
  for (int i = 0; i < nodes; ++i) {
    entry[i] = at_entry[i] / rule.weights[i];
    for (int j = 0; j < nodes; ++j) {
      streaming[i][j] = entry[i] * at_entry[j];
      for (int l = 1; l < nodes; ++l) {
        streaming[i][j] += to_modes[l][j] * legendre_derivative(l, rule.points[i]);
      }
    }
  }
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int i = 0; i < nodes; ++i) {
      x.push_back(mesh.point(cell, rule.points[i]));
      dx.push_back(0.5 * mesh.width(cell) * rule.weights[i]);
      if (geometry == Geometry::slab) continue;
      dx.back() *= shells.emplace_back(shell_node(mesh, cell, rule.points[i], nodes)).area;
    }
  }
}

NodalGrid::Upwind NodalGrid::upwind(int heading, int cell) const {
  Upwind result{streaming, entry};
  for (int i = 0; i < nodes; ++i) {
    const int node = cell * nodes + (heading == 0 ? i : nodes - 1 - i);
    result.entry[i] *= area_of_edge(cell + heading) / shells[node].area;
    for (int j = 0; j < nodes; ++j) {
      result.streaming[i][j] += (result.entry[i] - entry[i]) * exit[nodes - 1 - j];
    }
  }
  return result;
}

NodeValues NodalGrid::lagrange(double y) const {
  NodeValues values{};
  for (int j = 0; j < nodes; ++j) {
    double numerator = 1;
    double denominator = 1;
    for (int m = 0; m < nodes; ++m) {
      if (m == j) continue;
      numerator *= y - rule.points[m];
      denominator *= rule.points[j] - rule.points[m];
    }
    values[j] = numerator / denominator;
  }
  return values;
}

NodeValues NodalGrid::modes(std::span<const double> field, int cell) const {
  NodeValues result{};
  for (int l = 0; l < nodes; ++l) {
    for (int j = 0; j < nodes; ++j) result[l] += to_modes[l][j] * field[cell * nodes + j];
  }
  return result;
}

double NodalGrid::integral(std::span<const double> field) const {
  return std::inner_product(field.begin(), field.end(), dx.begin(), 0.0);
}

Directions::Directions(int ordinates, bool with_beam, int crowding)
    : gauss_count(ordinates / 2),
      has_beam(with_beam),
      power(crowding),
      mu((gauss_count + (with_beam ? 1 : 0) + lane_count - 1) / lane_count, Pack::of(1)),
      inverse_mu(mu),
      weight(mu.size()),
      isotropic(mu.size()) {
  const Quadrature rule = gauss_legendre(gauss_count);
  for (int i = 0; i < gauss_count; ++i) {
    // One Gauss point would give the wrong diffusion limit. With this one S2 equals P1.
    const double point = gauss_count == 1 ? std::numbers::inv_sqrt3 : 0.5 + 0.5 * rule.points[i];
    const double value = std::pow(point, power);
    const double share = 0.5 * rule.weights[i] * power * std::pow(point, power - 1);
    set_lane(mu, i, value);
    set_lane(inverse_mu, i, 1 / value);
    set_lane(weight, i, share);
    set_lane(isotropic, i, 0.5);
    mean_square += share * value * value;
  }
  if (with_beam) set_lane(weight, gauss_count, 1);
}

Directions Directions::in_intervals(int ordinates) {
  Directions all(ordinates, false, 1);
  const int packs = all.packs();
  // The last interval may have fewer points, and is as much narrower. It needs no more than one.
  const auto edge = [&](int point) {
    return (1 - std::cos(std::numbers::pi * point / all.gauss_count)) / 2;
  };
  all.interval_edges = {0};
  all.mean_square = 0;
  for (int first = 0; first < packs * lane_count; first += lane_count) {
    const int count = std::min(lane_count, all.gauss_count - first);
    const Quadrature rule = gauss_legendre(count);
    const double low = all.interval_edges.back();
    const double high = all.interval_edges.emplace_back(edge(first + count));
    for (int i = 0; i < count; ++i) {
      const double value = std::lerp(low, high, (1 + rule.points[i]) / 2);
      const double share = (high - low) * rule.weights[i] / 2;
      set_lane(all.mu, first + i, value);
      set_lane(all.inverse_mu, first + i, 1 / value);
      set_lane(all.weight, first + i, share);
      all.mean_square += share * value * value;
    }
  }
  return all;
}

std::vector<Pack> Directions::distribution(double f) const {
  std::vector<Pack> values(headings * mu.size());
  const auto heading_part = [&](int heading) {
    return std::span(values).subspan(heading * mu.size());
  };
  double energy = 0;
  double deficit = 0;  // E - |F| / c
  for (int heading = 0; heading < headings && std::abs(f) < 1; ++heading) {
    for (int i = 0; i < gauss_count; ++i) {
      const double signed_mu = heading_sign[heading] * cosine(i);
      const double value = f == 0 ? 0.5 : m1_distribution(f, signed_mu);
      const double share = weight[i / lane_count].lane[i % lane_count] * value;
      set_lane(heading_part(heading), i, value);
      energy += share;
      deficit += share * (1 - (f < 0 ? -signed_mu : signed_mu));
    }
  }
  if (f == 0 || !has_beam) return values;
  const double scale = deficit > 0 ? (1 - std::abs(f)) / deficit : 0;
  for (Pack& pack : values) pack = scale * pack;
  set_lane(heading_part(f < 0 ? 1 : 0), gauss_count, 1 - scale * energy);
  return values;
}

}  // namespace radverify
