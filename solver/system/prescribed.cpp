#include "solver/system/prescribed.hpp"

#include <algorithm>
#include <cmath>

#include "solver/closures/m1_coefficients.hpp"
#include "solver/common/validate.hpp"

namespace radverify {
namespace {

/// A beam is a delta in angle, on the edge of the realizable set; the paper stays this far inside.
constexpr double beam_reduced_flux = 0.9999;

void fill_linear_fluxes(FaceState& state) {
  const std::vector<double>& u = state.moments;
  for (int l = 0; l + 1 < std::ssize(u); ++l) {
    state.fluxes[l] = upper_share(l) * u[l + 1] + (l > 0 ? lower_share(l) * u[l - 1] : 0);
  }
}

void sample_initial_moments(const Discretisation& run, M1Moments& distribution,
                            std::span<const double> x, std::span<double> values) {
  const Problem& problem = run.problem;
  const std::size_t size = x.size();
  if (problem.manufactured) {
    for (int l = 0; l < run.moments; ++l) {
      problem.manufactured->moments[l].evaluate(x, 0, {}, values.subspan(l * size, size));
    }
    return;
  }
  std::vector<double> flux(size);
  problem.initial_energy.evaluate(x, 0, {}, values.first(size));
  problem.initial_flux.evaluate(x, 0, {}, flux);
  require_non_negative(problem.initial_energy, "initial.E", x, 0, values.first(size));
  for (std::size_t i = 0; i < size; ++i) {
    const double f = flux[i] == 0 ? 0 : flux[i] / (problem.c * values[i]);
    require_realizable(problem.initial_flux, "initial.F", x[i], 0, f);
    const std::vector<double>& shape = distribution(clamped(f, -1, 1));
    for (int l = 1; l < run.moments; ++l) values[l * size + i] = values[i] * shape[l];
  }
}

}  // namespace

M1Moments::M1Moments(int count) : moments_(count) {}

void M1Moments::integrate(double f, double lowest) {
  if (rule_.points.empty()) rule_ = gauss_legendre(96 + 2 * static_cast<int>(moments_.size()));
  std::ranges::fill(moments_, 0);
  // The M1 distribution is isotropic in a frame that moves at beta = -gamma. There the angle is y
  // and the weight (1 + beta y)^2, which has no peak.
  const double beta = clamped(-m1_gamma(f), -1 + 1e-12, 1 - 1e-12);
  const double half_width = (1 - (lowest - beta) / (1 - beta * lowest)) / 2;
  for (std::size_t i = 0; i < rule_.points.size(); ++i) {
    const double y = 1 + half_width * (rule_.points[i] - 1);
    const double doppler = 1 + beta * y;
    const double mu = (y + beta) / doppler;
    double previous = 0;
    double current = half_width * rule_.weights[i] * doppler * doppler * 1.5 / (3 + beta * beta);
    for (int l = 0; l < std::ssize(moments_); ++l) {
      moments_[l] += current;
      previous =
          std::exchange(current, (mu * current - lower_share(l) * previous) / upper_share(l));
    }
  }
}

const std::vector<double>& M1Moments::operator()(double f) {
  if (last_f_ == f) return moments_;
  last_f_ = f;
  std::ranges::fill(moments_, 0);
  if (f != 0 && moments_.size() > 2) integrate(f, -1);
  moments_[0] = 1;
  if (moments_.size() > 1) moments_[1] = f;
  return moments_;
}

void M1Moments::write_forward_half(double f, double energy, std::span<double> odd_moments) {
  last_f_.reset();
  integrate(f, 0);
  for (std::size_t j = 0; j < odd_moments.size(); ++j)
    odd_moments[j] = energy * moments_[2 * j + 1];
}

Rows initial_state(const Discretisation& run) {
  const Problem& problem = run.problem;
  M1Moments distribution(run.moments);
  const auto sample = [&](std::span<const double> x, std::span<double> values) {
    sample_initial_moments(run, distribution, x, values);
    if (problem.material) {
      const Coefficient& temperature =
          problem.manufactured ? problem.manufactured->temperature : problem.initial_temperature;
      const std::span<double> material = values.last(x.size());
      temperature.evaluate(x, 0, {}, material);
      require_non_negative(temperature, "initial.T", x, 0, material);
      for (double& value : material) value = problem.material->energy(value);
    }
    for (double& value : values) value /= run.energy_unit;
  };
  Rows state = run.make_state();
  run.grid.project_function(sample, run.ledger_row() / run.grid.modes, state[0]);
  return state;
}

Outside::Outside(const Discretisation& run, const End& end)
    : run_(run),
      boundary_(run.boundary(end)),
      x_(run.grid.mesh.edges[end.face]),
      normal_(end.normal),
      distribution_(run.moments + 1),
      state_(run.moments),
      scratch_(run.moments) {}

const FaceState& Outside::at(double t) {
  t = run_.data_time(t);
  const bool steady = !run_.problem.manufactured && time_ && boundary_.energy.same_at(*time_, t) &&
                      boundary_.reduced_flux.same_at(*time_, t);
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
  fill_linear_fluxes(state_);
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

void Outside::set_prescribed(double t) {
  const double given = boundary_.type == BoundaryType::vacuum ? 0 : boundary_.energy(x_, t);
  require_non_negative(boundary_.energy, "boundary.E", {&x_, 1}, t, {&given, 1});
  const double energy = given / run_.energy_unit;
  double f = boundary_.type == BoundaryType::beam ? -normal_ * beam_reduced_flux : 0;
  if (boundary_.type == BoundaryType::moments) f = boundary_.reduced_flux(x_, t);
  require_realizable(boundary_.reduced_flux, "boundary.f", x_, t, f);
  f = clamped(f, -1, 1);

  const int n = run_.closure.order;
  if (n == 0 || run_.closure.linear) {
    state_.incoming.resize((n + (run_.closure.perturbed ? 2 : 1)) / 2);
    distribution_.write_forward_half(-normal_ * f, energy, state_.incoming);
  }
  const std::vector<double>& shape = distribution_(f);
  for (int l = 0; l <= n; ++l) state_.moments[l] = energy * shape[l];
  fill_linear_fluxes(state_);
  for (int l = 0; l <= n; ++l) scratch_[l] = shape[l];
  state_.fluxes[n] = energy * run_.closure.at(scratch_).flux.value;
}

}  // namespace radverify
