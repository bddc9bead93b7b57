#include "references/ordinates/data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "radverify/errors.hpp"
#include "references/sampling.hpp"
#include "solver/common/validate.hpp"

namespace radverify {

namespace {

/// A sphere has no ordinate for a beam, and Gauss points alone follow a distribution this far.
constexpr double largest_flux_in_a_sphere = 0.9;

void require_smooth_in_angle(const Problem& problem, int ordinates) {
  if (ordinates == 2) throw InputError("s2 has the wrong diffusion limit in a sphere; use p1");
  for (const Boundary* side : {&problem.left, &problem.right}) {
    if (side->type != BoundaryType::beam) continue;
    throw InputError(problem.name +
                     ": in a sphere, transport takes no boundary of type 'beam'. Name a "
                     "model as the reference, or give a narrow 'psi'");
  }
}

std::vector<Pack> distribution_in(const Problem& problem, const Directions& directions, double f) {
  if (problem.geometry == Geometry::sphere && std::abs(f) > largest_flux_in_a_sphere) {
    throw InputError(
        fmt::format("{}: in a sphere, transport takes data with |F|/(cE) up to {}, not {:.4g}",
                    problem.name, largest_flux_in_a_sphere, std::abs(f)));
  }
  return directions.distribution(f);
}

/// To find and weigh one point of psi's quadrature, in updates of one unknown.
constexpr double work_of_a_direction = 150;

std::vector<Pack> project_on_half_range(const Quadrature& rule, const Directions& directions) {
  const auto root = [&](double mu) { return std::pow(mu, 1.0 / directions.power); };
  std::vector<double> modes(directions.gauss_count);
  for (std::size_t i = 0; i < rule.points.size(); ++i) {
    const double point = root(rule.points[i]);
    const double stretch = directions.power * rule.points[i] / point;
    add_legendre_values(2 * point - 1, rule.weights[i] / stretch, modes);
  }
  for (std::size_t l = 0; l < modes.size(); ++l) modes[l] *= static_cast<double>(2 * l + 1);
  std::vector<Pack> values(directions.packs());
  for (int i = 0; i < directions.gauss_count; ++i) {
    set_lane(values, i, legendre_series(modes, 2 * root(directions.cosine(i)) - 1));
  }
  return values;
}

std::vector<Pack> project_on_intervals(const Quadrature& rule, const Directions& directions) {
  const Mesh intervals{directions.interval_edges};
  std::vector<Pack> values(directions.packs());
  for (std::size_t point = 0; point < rule.points.size(); ++point) {
    const int pack = intervals.locate(rule.points[point]);
    const int count = std::min(lane_count, directions.gauss_count - pack * lane_count);
    const Pack& mu = directions.mu[pack];
    for (int i = 0; i < count; ++i) {
      double share = rule.weights[point] / directions.weight[pack].lane[i];
      for (int j = 0; j < count; ++j) {
        if (j != i) share *= (rule.points[point] - mu.lane[j]) / (mu.lane[i] - mu.lane[j]);
      }
      values[pack].lane[i] += share;
    }
  }
  return values;
}

}  // namespace

bool needs_beam_direction(const Problem& problem, bool beams_apart) {
  if (problem.geometry == Geometry::sphere) return false;
  const auto peaked = [&](const Boundary& side) {
    return side.type == BoundaryType::moments || (side.type == BoundaryType::beam && !beams_apart);
  };
  return peaked(problem.left) || peaked(problem.right) ||
         (!problem.manufactured && problem.initial_flux.constant != 0.0);
}

std::span<const double> CachedCoefficient::at(double t, std::span<const double> temperature) {
  if (!time_ || coefficient_.varies_with_temperature || !coefficient_.same_at(*time_, t)) {
    coefficient_.evaluate(x_, t, temperature, values_);
    require_non_negative(coefficient_, key_, x_, t, values_);
    time_ = t;
  }
  return values_;
}

KineticData::KineticData(const Problem& problem, const NodalGrid& grid, int ordinates,
                         int cosine_power, bool beams_apart)
    : problem_(problem),
      grid_(grid),
      beams_apart_(beams_apart),
      directions_(
          problem.geometry == Geometry::sphere
              ? Directions::in_intervals(ordinates)
              : Directions(ordinates, needs_beam_direction(problem, beams_apart), cosine_power)) {
  if (problem.geometry == Geometry::sphere) require_smooth_in_angle(problem, ordinates);
  for (int heading = 0; heading < headings; ++heading) {
    const BoundaryType type = (heading == 0 ? problem.left : problem.right).type;
    if (type == BoundaryType::prescribed_energy) {
      throw InputError(problem.name +
                       ": a boundary of type 'energy' does not say what radiation comes in, so "
                       "transport cannot solve the case. Name a model as the reference, or use "
                       "'isotropic', 'moments' or 'psi'");
    }
    if (type != BoundaryType::any_shape) continue;
    shaped_[heading].emplace(ShapedInflow{{problem, heading, true, directions_.gauss_count}});
  }
  if (!problem.manufactured) return;
  if (!problem.manufactured->intensity || !problem.manufactured->intensity_forcing) {
    throw InputError(problem.name + ": discrete ordinates need a manufactured solution with psi");
  }
  for (int heading = 0; heading < headings; ++heading) {
    for (int i = 0; i < directions_.gauss_count; ++i) {
      const double mu = heading_sign[heading] * directions_.cosine(i);
      exact_[heading].push_back(problem.manufactured->intensity(mu));
      forcing_[heading].push_back(problem.manufactured->intensity_forcing(mu));
    }
  }
}

std::vector<Pack> KineticData::evaluate(const ByDirection& functions, double t) const {
  std::vector<Pack> result(intensity_index(grid_, directions_, headings, 0));
  for (int heading = 0; heading < headings; ++heading) {
    for (int i = 0; i < directions_.gauss_count; ++i) {
      const std::vector<double> values = values_at(functions[heading][i], grid_.x, t);
      for (int node = 0; node < grid_.size(); ++node) {
        result[index(heading, node, i / lane_count)].lane[i % lane_count] = values[node];
      }
    }
  }
  return result;
}

std::vector<Pack> KineticData::initial_intensity() const {
  if (problem_.manufactured) return evaluate(exact_, 0);
  const std::vector<double> energy = values_at(problem_.initial_energy, grid_.x, 0);
  const std::vector<double> flux = values_at(problem_.initial_flux, grid_.x, 0);
  require_non_negative(problem_.initial_energy, "initial.E", grid_.x, 0, energy);
  std::vector<Pack> result(intensity_index(grid_, directions_, headings, 0));
  for (int node = 0; node < grid_.size(); ++node) {
    const double f = flux[node] == 0 ? 0 : flux[node] / (problem_.c * energy[node]);
    require_realizable(problem_.initial_flux, "initial.F", grid_.x[node], 0, f);
    const std::vector<Pack> shape = distribution_in(problem_, directions_, f);
    for (int i = 0; i < std::ssize(shape); ++i) {
      result[index(i / directions_.packs(), node, i % directions_.packs())] =
          energy[node] * shape[i];
    }
  }
  return result;
}

/// The values of psi's projection on the polynomials that the ordinates hold. Its own values would
/// miss whatever lies between them.
std::vector<Pack> KineticData::shaped_inflow(int heading, double t) const {
  ShapedInflow& inflow = *shaped_[heading];
  const Coefficient& psi = (heading == 0 ? problem_.left : problem_.right).intensity;
  if (inflow.time && psi.same_at(*inflow.time, t)) return inflow.values;
  const bool in_intervals = problem_.geometry == Geometry::sphere;
  const Quadrature rule = in_intervals ? inflow.shape.in_pieces(t, directions_.interval_edges)
                                       : inflow.shape.at(t, directions_.power);
  work_ +=
      static_cast<double>(rule.points.size()) * (work_of_a_direction + 2 * directions_.gauss_count);
  inflow.time = t;
  return inflow.values =
             (in_intervals ? project_on_intervals : project_on_half_range)(rule, directions_);
}

std::vector<Pack> KineticData::inflow(int heading, double t) const {
  const Boundary& side = heading == 0 ? problem_.left : problem_.right;
  const double x = heading == 0 ? problem_.x_left : problem_.x_right;
  if (side.type == BoundaryType::any_shape) return shaped_inflow(heading, t);
  std::vector<Pack> result(directions_.packs());
  double f = 0;
  if (side.type == BoundaryType::exact) {
    for (int i = 0; i < directions_.gauss_count; ++i) set_lane(result, i, exact_[heading][i](x, t));
    return result;
  }
  if (side.type == BoundaryType::moments) {
    f = side.reduced_flux(x, t);
    require_realizable(side.reduced_flux, "boundary.f", x, t, f);
  } else if (side.type == BoundaryType::beam && !beams_apart_) {
    f = heading_sign[heading];
  } else if (side.type != BoundaryType::isotropic) {
    return result;
  }
  const double energy = side.energy(x, t);
  require_non_negative(side.energy, "boundary.E", {&x, 1}, t, {&energy, 1});
  const std::vector<Pack> shape = distribution_in(problem_, directions_, f);
  for (std::size_t p = 0; p < result.size(); ++p) {
    result[p] = energy * shape[heading * result.size() + p];
  }
  return result;
}

std::vector<double> KineticData::moment(std::span<const Pack> intensity, int power) const {
  std::vector<double> result(grid_.size());
  for (int node = 0; node < grid_.size(); ++node) {
    Pack sum{};
    for (int heading = 0; heading < headings; ++heading) {
      for (int p = 0; p < directions_.packs(); ++p) {
        Pack term = directions_.weight[p] * intensity[index(heading, node, p)];
        for (int i = 0; i < power; ++i) term = heading_sign[heading] * directions_.mu[p] * term;
        sum += term;
      }
    }
    result[node] = sum.sum();
  }
  return result;
}

}  // namespace radverify
