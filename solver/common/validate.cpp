#include "solver/common/validate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "radverify/errors.hpp"
#include "solver/common/angular_inflow.hpp"
#include "solver/common/mesh.hpp"

namespace radverify {
namespace {

std::string_view place(const Coefficient& coefficient, std::string_view key) {
  return coefficient.origin.empty() ? key : coefficient.origin;
}

void require(bool holds, const Problem& problem, std::string_view message) {
  if (!holds) throw InputError(fmt::format("{}: {}", problem.name, message));
}

bool positive(double value) {
  return value > 0 && std::isfinite(value);
}

void validate_numbers(const Problem& p) {
  require(positive(p.c) && positive(p.a), p, "constants c and a must be positive and finite");
  require(positive(p.x_right - p.x_left), p, "domain.x must be two finite numbers, increasing");
  require(p.stretch >= 0 && p.stretch < 1, p, "domain.stretch must be in [0, 1)");
  require(!p.times.empty(), p, "times must hold at least one time");
  const auto valid_time = [](double t) { return t == 0 || positive(t); };
  const bool steady = p.times.back() == steady_time;
  require(!steady || p.times.size() == 1, p, "the steady state must be the only time");
  require(steady || std::ranges::all_of(p.times, valid_time), p,
          "times must be finite and not negative");
  require(p.reduced_c >= 0 && p.reduced_c <= p.c, p,
          "the reduced speed of light must be at most c");
  require(p.reduced_c == 0 || !p.manufactured, p,
          "a manufactured solution cannot have a reduced speed of light");
  require(std::ranges::adjacent_find(p.times, std::greater_equal<>()) == p.times.end(), p,
          "times must increase");
  require(std::ranges::all_of(p.switch_times, valid_time), p,
          "switch_times must be finite and not negative");
  require(std::ranges::all_of(p.breaks, [&](double x) { return x >= p.x_left && x <= p.x_right; }),
          p, "domain.breaks must lie in domain.x");
  require((p.left.type == BoundaryType::periodic) == (p.right.type == BoundaryType::periodic), p,
          "boundary.left and boundary.right must both be periodic, or neither");
  require(
      p.manufactured || (p.left.type != BoundaryType::exact && p.right.type != BoundaryType::exact),
      p, "an exact boundary needs a manufactured solution");
  if (p.geometry == Geometry::sphere) {
    using enum BoundaryType;
    require(p.x_left >= 0, p, "domain.x of a sphere is its radius, and cannot be negative");
    require(p.left.type != periodic, p, "a sphere cannot be periodic");
    require(!has_centre(p) || p.left.type == reflecting || p.left.type == vacuum, p,
            "the centre of a sphere takes no boundary.left; start the domain at an inner wall");
  }
  if (p.material) {
    require(positive(p.material->heat_capacity), p, "material.heat_capacity must be positive");
    require(positive(p.material->exponent + 1), p, "material.exponent must be above -1");
  } else {
    require(!p.sigma_a.varies_with_temperature && !p.sigma_s.varies_with_temperature, p,
            "an opacity that depends on T needs a [material]");
  }
}

std::vector<double> sampled(const Coefficient& coefficient, std::span<const double> x, double t,
                            std::span<const double> temperature = {}) {
  std::vector<double> values(x.size());
  coefficient.evaluate(x, t, temperature, values);
  return values;
}

void validate_initial_data(const Problem& p, std::span<const double> x) {
  const std::vector<double> energy = sampled(p.initial_energy, x, 0);
  const std::vector<double> flux = sampled(p.initial_flux, x, 0);
  require_non_negative(p.initial_energy, "initial.E", x, 0, energy);
  require_non_negative(p.initial_temperature, "initial.T", x, 0,
                       sampled(p.initial_temperature, x, 0));
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (flux[i] == 0) continue;
    require_realizable(p.initial_flux, "initial.F", x[i], 0, flux[i] / (p.c * energy[i]));
  }
}

void validate_data_at(const Problem& p, std::span<const double> x, double t) {
  const std::vector<double> temperature = p.manufactured
                                              ? sampled(p.manufactured->temperature, x, t)
                                              : sampled(p.initial_temperature, x, 0);
  require_non_negative(p.sigma_a, "medium.sigma_a", x, t, sampled(p.sigma_a, x, t, temperature));
  require_non_negative(p.sigma_s, "medium.sigma_s", x, t, sampled(p.sigma_s, x, t, temperature));
  require_non_negative(p.source, "medium.source", x, t, sampled(p.source, x, t, temperature));
  for (const Boundary* side : {&p.left, &p.right}) {
    const double end = side == &p.left ? p.x_left : p.x_right;
    const double energy = side->energy(end, t);
    require_non_negative(side->energy, "boundary.E", {&end, 1}, t, {&energy, 1});
    require_realizable(side->reduced_flux, "boundary.f", end, t, side->reduced_flux(end, t));
  }
}

}  // namespace

void require_non_negative(const Coefficient& coefficient, std::string_view key,
                          std::span<const double> x, double t, std::span<const double> values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values[i] >= 0 && std::isfinite(values[i])) continue;
    throw InputError(fmt::format("{} is {:g} at x = {:g}, t = {:g}; it must be {}",
                                 place(coefficient, key), values[i], x[i], t,
                                 std::isfinite(values[i]) ? "zero or positive" : "finite"));
  }
}

void require_realizable(const Coefficient& coefficient, std::string_view key, double x, double t,
                        double f) {
  if (std::abs(f) <= 1 + 1e-12) return;
  throw InputError(
      fmt::format("{} gives |F|/(cE) = {:.12g} at x = {:g}, t = {:g}; no radiation has |F| > cE",
                  place(coefficient, key), std::abs(f), x, t));
}

void validate(const Problem& problem) {
  validate_numbers(problem);
  constexpr int sampled_cells = 1024;
  constexpr int sampled_times = 8;
  const Mesh mesh = make_mesh(problem, sampled_cells + static_cast<int>(problem.breaks.size()));
  std::vector<double> x(mesh.cells());
  for (int cell = 0; cell < mesh.cells(); ++cell) x[cell] = mesh.point(cell, 0);
  if (!problem.manufactured) validate_initial_data(problem, x);
  for (int i = 0; i < sampled_times; ++i) {
    validate_data_at(problem, x, horizon(problem) * (i + 0.5) / sampled_times);
  }
  for (const int side : {0, 1}) {
    if ((side == 0 ? problem.left : problem.right).type != BoundaryType::any_shape) continue;
    static_cast<void>(AngularInflow(problem, side, true, 0));
  }
}

}  // namespace radverify
