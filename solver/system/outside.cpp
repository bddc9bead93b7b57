#include "solver/system/outside.hpp"

#include <algorithm>
#include <cmath>

#include "solver/common/validate.hpp"

namespace radverify {
namespace {

/// A beam is a delta in angle, on the edge of the realizable set; the paper stays this far inside.
constexpr double beam_reduced_flux = 0.9999;

/// The flux of every moment of `u` but the last.
void write_linear_fluxes(const std::vector<double>& u, std::vector<double>& fluxes) {
  for (int l = 0; l + 1 < std::ssize(u); ++l) {
    fluxes[l] = upper_share(l) * u[l + 1] + (l > 0 ? lower_share(l) * u[l - 1] : 0);
  }
}

}  // namespace

Outside::Outside(const Discretisation& run, const End& end)
    : run_(run),
      boundary_(run.boundary(end)),
      x_(run.grid.mesh.edges[end.face]),
      normal_(end.normal),
      distribution_(run.moments),
      entering_half_(run.moments + 1),
      half_moments_(run.moments + 1),
      state_(run.moments),
      scratch_(run.moments) {
  if (boundary_.type != BoundaryType::any_shape) return;
  for (const bool entering : {true, false})
    shape_.emplace_back(run.problem, end.side, entering, run.moments);
}

const FaceState& Outside::at(double t) {
  t = run_.data_time(t);
  const bool steady = !run_.problem.manufactured && time_ && boundary_.energy.same_at(*time_, t) &&
                      boundary_.reduced_flux.same_at(*time_, t) &&
                      boundary_.intensity.same_at(*time_, t);
  if (steady || time_ == t) return state_;
  if (boundary_.type == BoundaryType::exact) {
    set_exact(t);
  } else {
    set_prescribed(t);
  }
  if (run_.problem.manufactured && run_.closure.perturbed) set_correction(t);
  time_ = t;
  return state_;
}

void Outside::set_exact(double t) {
  const Manufactured& exact = *run_.problem.manufactured;
  for (int l = 0; l < run_.moments; ++l) {
    state_.moments[l] = exact.moments[l](x_, t) / run_.energy_unit;
  }
  write_linear_fluxes(state_.moments, state_.fluxes);
  state_.fluxes.back() = exact.last_flux(x_, t) / run_.energy_unit;
}

void Outside::set_correction(double t) {
  const Manufactured& exact = *run_.problem.manufactured;
  for (int l = 0; l < run_.moments; ++l) scratch_[l] = exact.moments[l](x_, t);
  const double correction =
      (exact.last_flux(x_, t) - run_.closure.at(scratch_).flux.value) / run_.energy_unit;
  if (boundary_.type != BoundaryType::exact) state_.fluxes.back() += correction;
  state_.correction = correction;
}

void Outside::set_m1_distribution(double t) {
  const double given = boundary_.type == BoundaryType::vacuum ? 0 : boundary_.energy(x_, t);
  require_non_negative(boundary_.energy, "boundary.E", {&x_, 1}, t, {&given, 1});
  const double energy = given / run_.energy_unit;
  double f = boundary_.type == BoundaryType::beam ? -normal_ * beam_reduced_flux : 0;
  if (boundary_.type == BoundaryType::moments) f = boundary_.reduced_flux(x_, t);
  require_realizable(boundary_.reduced_flux, "boundary.f", x_, t, f);
  f = clamped(f, -1, 1);
  const auto scaled = [energy](double moment) { return energy * moment; };
  std::ranges::transform(distribution_(f), state_.moments.begin(), scaled);
  std::ranges::transform(entering_half_.forward_half(-normal_ * f), half_moments_.begin(), scaled);
}

void Outside::set_any_distribution(double t) {
  std::ranges::fill(state_.moments, 0);
  std::ranges::fill(half_moments_, 0);
  for (const bool entering : {true, false}) {
    const Quadrature rule = shape_[entering ? 0 : 1].at(t);
    for (std::size_t i = 0; i < rule.points.size(); ++i) {
      const double weight = rule.weights[i] / run_.energy_unit;
      add_legendre_values((entering ? -normal_ : normal_) * rule.points[i], weight, state_.moments);
      if (entering) add_legendre_values(rule.points[i], weight, half_moments_);
    }
  }
}

void Outside::set_prescribed(double t) {
  if (boundary_.type == BoundaryType::any_shape) {
    set_any_distribution(t);
  } else {
    set_m1_distribution(t);
  }
  state_.incoming.resize(run_.moments);
  write_linear_fluxes(half_moments_, state_.incoming);
  write_linear_fluxes(state_.moments, state_.fluxes);
  const double energy = state_.moments[0];
  for (int l = 0; l < run_.moments; ++l) {
    scratch_[l] = energy > 0 ? state_.moments[l] / energy : l == 0 ? 1 : 0;
  }
  state_.fluxes.back() = energy * run_.closure.at(scratch_).flux.value;
}

}  // namespace radverify
