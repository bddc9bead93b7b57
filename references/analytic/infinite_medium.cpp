// Pulses and sources of any shape g(x) in a uniform medium. By parts, the convolution of g with a
// Green's function is that of dg with its tail.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "references/analytic/analytic.hpp"
#include "references/analytic/odd_extension.hpp"
#include "references/sampling.hpp"
#include "solver/common/mesh.hpp"

namespace radverify {
namespace {

using Fields = std::array<double, field_count>;

/// Of the table of fields in x, relative to its largest value.
constexpr double profile_tolerance = 2e-10;

/// g, taken as 0 outside the domain, as its jumps and the panels on which it has a slope.
struct Shape {
  struct Jump {
    double x;
    double size;
  };

  explicit Shape(Panels table) : values(std::move(table)) {
    const double negligible = 1e-13 * values.largest();
    for (int edge = 0; edge <= values.size(); ++edge) {
      const double before = edge > 0 ? values.value(edge - 1, 1) : 0;
      const double after = edge < values.size() ? values.value(edge, -1) : 0;
      if (std::abs(after - before) > negligible)
        jumps.push_back({values.edges()[edge], after - before});
      double change = 0;
      for (int i = 1; i <= 16 && edge < values.size(); ++i) {
        change += std::abs(values.value(edge, i / 8.0 - 1) - values.value(edge, (i - 1) / 8.0 - 1));
      }
      if (change > negligible) sloping.push_back(edge);
      variation += std::abs(after - before) + change;
    }
  }

  [[nodiscard]] double at(double x) const {
    return x >= values.edges().front() && x < values.edges().back() ? values(x) : 0;
  }

  Panels values;
  std::vector<Jump> jumps;
  std::vector<int> sloping;
  double variation = 0;
};

/// The fields at x in an infinite medium.
Fields convolve(const Shape& shape, const Panels& tail, double x) {
  const double reach = tail.edges().back();
  Fields sum{};
  tail.evaluate(0, sum);
  for (double& field : sum) field *= 2 * shape.at(x);
  sum[flux_field] = 0;
  const auto add_step = [&](double y, double size) {
    if (std::abs(x - y) >= reach) return;
    Fields beyond{};
    tail.evaluate(std::abs(x - y), beyond);
    for (int i = 0; i < field_count; ++i) {
      sum[i] -= (i == flux_field || x >= y ? size : -size) * beyond[i];
    }
  };
  for (const Shape::Jump& jump : shape.jumps) add_step(jump.x, jump.size);
  std::vector<double> kinks;
  for (const double d : tail.edges()) kinks.insert(kinks.end(), {x - d, x + d});
  for (const int panel : shape.sloping) {
    const double left = shape.values.edges()[panel];
    const double right = shape.values.edges()[panel + 1];
    if (left >= x + reach || right <= x - reach) continue;
    integrate(edges_between(left, right, kinks), [&](double y, double weight) {
      add_step(y, weight * shape.values.slope(panel, 2 * (y - left) / (right - left) - 1));
    });
  }
  return sum;
}

/// The fields over the domain, with one mirror image for each reflecting end.
Panels tabulate_fields(const Problem& problem, const Shape& shape, const Panels& tail,
                       double scale) {
  std::vector<double> mirrors;
  if (problem.left.type == BoundaryType::reflecting) mirrors.push_back(problem.x_left);
  if (problem.right.type == BoundaryType::reflecting) mirrors.push_back(problem.x_right);
  if (problem.geometry == Geometry::sphere) mirrors.clear();
  const auto fields_at = [&](double x, std::span<double> fields) {
    std::ranges::copy(convolve(shape, tail, x), fields.begin());
    for (const double mirror : mirrors) {
      const Fields image = convolve(shape, tail, 2 * mirror - x);
      for (int i = 0; i < field_count; ++i) fields[i] += i == flux_field ? -image[i] : image[i];
    }
    for (double& field : fields) field *= scale;
  };
  std::vector<double> seeds;
  const double reach = tail.edges().back();
  for (const double x : shape.values.edges()) {
    seeds.insert(seeds.end(), {x - reach, x, x + reach});
    for (const double mirror : mirrors) {
      seeds.insert(seeds.end(), {2 * mirror - x - reach, 2 * mirror - x + reach});
    }
  }
  if (problem.geometry == Geometry::sphere) {
    // A narrow first panel would magnify its errors when it is divided by r.
    std::erase_if(seeds, [&](double r) { return r < 1e-2 * problem.x_right; });
  }
  return {edges_between(problem.x_left, problem.x_right, seeds), field_count, fields_at,
          profile_tolerance};
}

/// Photons that crossed an open end and came back are no more than those still beyond it, which
/// the energy missing from the domain counts. It also checks the whole computation.
AnalyticError error_of(const Problem& problem, const Shape& shape, const Panels& tail,
                       const Panels& fields, double scale) {
  Fields half_total{};
  tail.evaluate(0, half_total);
  const double total = 2 * scale * half_total[energy_field] * shape.values.integral(0);
  const double missing = std::abs(total - fields.integral(energy_field));
  double at_ends = 0;
  if (problem.left.type != BoundaryType::reflecting) at_ends += std::abs(fields(problem.x_left));
  if (problem.right.type != BoundaryType::reflecting) at_ends += std::abs(fields(problem.x_right));
  if (problem.left.type == BoundaryType::reflecting &&
      problem.right.type == BoundaryType::reflecting) {
    // Light that has crossed from one mirror to the other lacks its next image.
    const double length = problem.x_right - problem.x_left;
    for (const double x : {problem.x_left - length, problem.x_right + length}) {
      at_ends += scale * std::abs(convolve(shape, tail, x)[energy_field]);
    }
  }
  needs(missing <= largest_neglect * total && at_ends <= largest_neglect * fields.largest(),
        fmt::format("a domain that holds all the radiation, but {:.2g} of it has left",
                    std::max(missing / total, at_ends / fields.largest())));
  const double tables = profile_tolerance * fields.largest() +
                        tail_tolerance * tail.largest() * scale * shape.variation;
  return {10 * tables + 2 * at_ends + missing / (problem.x_right - problem.x_left), 2 * missing};
}

/// Replaces the slab's `fields` for the odd data, and bounds the error as `error_of` does.
AnalyticError turn_into_sphere(const Problem& problem, const Panels& data, const Shape& odd,
                               const Panels& tail, Panels& fields, double scale) {
  const double slab_error = profile_tolerance * fields.largest() +
                            tail_tolerance * tail.largest() * scale * odd.variation;
  SphereFields sphere = sphere_fields(fields);
  fields = std::move(sphere.fields);
  const double total = 2 * scale * tail(0) * energy_in(data, Geometry::sphere);
  const double missing = std::abs(total - energy_in(fields, Geometry::sphere));
  // What a mirror sends back comes to a focus, so it is bounded by all that has left.
  const double radius = problem.x_right;
  const double returning = 2 * std::abs(fields(radius)) + missing / (radius * radius * radius);
  const bool mirror = problem.right.type == BoundaryType::reflecting;
  needs(missing <= largest_neglect * total && returning <= largest_neglect * fields.largest() &&
            !(mirror && missing > 1e-9 * total),
        fmt::format("a domain that holds all the radiation, but {:.2g} of it has left",
                    std::max(missing / total, returning / fields.largest())));
  // The slab's error is divided by r.
  return {10 * sphere_table_tolerance * fields.largest() + returning,
          2 * missing + 10 * slab_error * area_at(Geometry::sphere, radius) / 2,
          sphere.amplification * slab_error};
}

void require_no_inflow(const Problem& problem) {
  for (const Boundary* side : {&problem.left, &problem.right}) {
    needs(side->type == BoundaryType::vacuum || side->type == BoundaryType::reflecting ||
              side->type == BoundaryType::periodic,
          "vacuum, reflecting or periodic boundaries");
  }
}

CollisionSeries series_for(const Problem& problem, const UniformMedium& medium) {
  const double last_time = problem.c * problem.times.back();
  needs(medium.sigma_t() * last_time <= CollisionSeries::longest_time,
        fmt::format("times of at most {} mean free times", CollisionSeries::longest_time));
  return {medium, last_time};
}

/// `scale` turns g into an energy density, or into one per unit c t; `floor` is what is neglected.
Reference superpose(const Problem& problem, const Panels& data, double scale, double floor,
                    const std::function<Panels(double)>& tail_at) {
  const bool sphere = problem.geometry == Geometry::sphere;
  needs(!sphere || has_centre(problem), "a sphere with its centre");
  const Shape shape(sphere ? odd_extension(data) : data);
  const double volume = volume_between(problem.geometry, problem.x_left, problem.x_right);
  Reference reference;
  for (const double time : problem.times) {
    const Panels tail = tail_at(problem.c * time);
    Panels fields = tabulate_fields(problem, shape, tail, scale);
    AnalyticError error = sphere ? turn_into_sphere(problem, data, shape, tail, fields, scale)
                                 : error_of(problem, shape, tail, fields, scale);
    needs(floor <= largest_neglect * fields.largest(), "a cold, dark start");
    error.largest += floor;
    error.integral += floor * volume;
    add_profile(reference, problem, time, std::move(fields), error);
  }
  return reference;
}

}  // namespace

Reference pulse_solution(const Problem& problem) {
  needs(!problem.material, "a problem without a material");
  const UniformMedium medium = uniform_medium(problem);
  needs(!medium.source_until, "a problem without a source");
  require_no_inflow(problem);
  needs(largest_value(problem.initial_flux, problem) == 0, "isotropic initial data: F = 0");
  const Panels shape = tabulate(problem.initial_energy, problem, 0);
  needs(shape.largest() > 0, "an initial pulse");
  const CollisionSeries series = series_for(problem, medium);
  return superpose(problem, shape, 1, 0, [&](double time) { return series.tail(time); });
}

Reference source_solution(const Problem& problem, Equation equation) {
  const UniformMedium medium = uniform_medium(problem);
  needs(medium.source_until.has_value(), "a source");
  require_no_inflow(problem);
  const Panels shape = tabulate(problem.source, problem, just_after(0, problem.times.back()));
  const double floor = initial_floor(problem);
  if (equation == Equation::diffusion) {
    needs(medium.sigma_t() > 0, "a medium that is not a void");
    return superpose(problem, shape, 1 / problem.c, floor,
                     [&](double time) { return diffusion_tail(medium, time); });
  }
  const CollisionSeries series = series_for(problem, medium);
  return superpose(problem, shape, 1 / problem.c, floor,
                   [&](double time) { return series.tail(time); });
}

}  // namespace radverify
