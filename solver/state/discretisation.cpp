#include "solver/state/discretisation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "radverify/errors.hpp"
#include "solver/common/limits.hpp"

namespace radverify {
namespace {

Grid make_grid(const Problem& problem, const Closure& closure, const Settings& settings) {
  const int degree = settings.degree;
  if (degree < 0 || degree > max_degree) {
    throw InputError(
        fmt::format("the degree must be between 0 and {}, not {}", max_degree, degree));
  }
  const int cells = settings.cells == 0 ? problem.cells : settings.cells;
  Mesh mesh = make_mesh(problem, cells);
  const double unknowns = (closure.order + 1.0) * (degree + 1) * cells;
  if (unknowns > max_unknowns) {
    throw InputError(fmt::format("{} on {} cells has {:.3g} unknowns; the limit is {:g}",
                                 closure.name, cells, unknowns, max_unknowns));
  }
  // With as many nodes as modes, an implicit collision step is one equation a node.
  return {std::move(mesh), degree,
          settings.scheme == Scheme::paper ? gauss_lobatto(degree + 2) : gauss_legendre(degree + 1),
          problem.left.type == BoundaryType::periodic, problem.geometry};
}

/// The order of magnitude of the energy densities that the data will bring about.
double choose_energy_unit(const Problem& p) {
  constexpr int samples = 64;
  const double end = horizon(p);
  const double residence = std::min(end, (p.x_right - p.x_left) / p.c);
  double largest = 0;
  for (int i = 0; i < samples; ++i) {
    const double x = std::lerp(p.x_left, p.x_right, (i + 0.5) / samples);
    const double t = end * (i + 0.5) / samples;
    const double temperature = p.material ? p.initial_temperature(x) : 0;
    largest =
        std::max({largest, p.manufactured ? std::abs(p.manufactured->moments[0](x)) : 0,
                  p.initial_energy(x), p.a * std::pow(temperature, 4),
                  residence * p.source(x, end / samples), p.left.energy(p.x_left, t),
                  p.right.energy(p.x_right, t), p.left.intensity((i + 0.5) / samples, t) / p.c,
                  p.right.intensity(-(i + 0.5) / samples, t) / p.c});
  }
  // Data too narrow to be sampled may be far larger, so a tiny estimate is not believed.
  return std::isfinite(largest) && largest > 1e-100 ? std::exp2(std::ilogb(largest)) : 1;
}

}  // namespace

Discretisation::Discretisation(const Problem& problem_, const Closure& closure_,
                               const Settings& settings_)
    : problem(problem_),
      closure(closure_),
      settings(settings_),
      grid(make_grid(problem, closure, settings)),
      moments(closure.order + 1),
      energy_unit(choose_energy_unit(problem)) {
  begin_interval(0);
}

bool Discretisation::is_linear() const {
  const bool limited = settings.limiter != Limiter::automatic && settings.limiter != Limiter::none;
  return closure.linear && !limited && (!problem.material || problem.material->exponent == 3) &&
         !problem.sigma_a.varies_with_temperature && !problem.sigma_s.varies_with_temperature;
}

void Discretisation::begin_interval(double t) {
  constexpr double margin = 1e-14;
  earliest_ = t * (1 + margin);
  latest_ = HUGE_VAL;
  for (const double next : problem.switch_times) {
    if (next > t) latest_ = std::min(latest_, next * (1 - margin));
  }
}

void Discretisation::fail(std::string_view what, int cell, double t) const {
  throw SolverError(fmt::format("{} on {}: {} in the cell [{:g}, {:g}] at t = {:g}", closure.name,
                                problem.name, what, grid.mesh.edges[cell],
                                grid.mesh.edges[cell + 1], t));
}

}  // namespace radverify
