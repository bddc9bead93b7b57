#include "convergence/judge/known_spheres.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "input/case.hpp"

namespace radverify {

namespace {

/// A shell that absorbs and shines, under a sky, and around a wall if `core` is not 0.
KnownProblem glowing_shell(Draft& draft, double core, double inner, double outer, double opacity) {
  const double sky = draft.chance(0.7) ? 0 : draft.decades(0.01, 10);
  const double glow = core == 0 || draft.chance(0.3) ? 0 : draft.decades(0.1, 100);
  const std::string shell = fmt::format("{} * (X > {}) * (X < {})", opacity, inner, outer);
  draft.make_sphere(core);
  draft.set("medium.sigma_a", shell);
  draft.set("medium.source", shell);
  if (sky > 0) draft.set_boundary("right", "isotropic", fmt::format("{}", sky));
  if (glow > 0) draft.set_boundary("left", "isotropic", fmt::format("{}", glow));
  const auto energy = [=](double r) {
    const auto tangent = [=](double radius) {
      return radius < r ? std::sqrt((r - radius) * (r + radius)) / r : 0;
    };
    return quadrature(-1, 1, {0, tangent(core), tangent(inner), tangent(outer)}, [&](double mu) {
      const bool from_wall = core > 0 && mu > tangent(core);
      // The way that a ray has gone within a radius before it reaches r. That of a ray from the
      // wall is too long by the same length for every radius.
      const auto within = [=](double radius) {
        const double half_chord =
            std::sqrt(std::max((radius - r) * (radius + r) + r * r * mu * mu, 0.0));
        return (r <= radius ? r * mu
                : mu > 0    ? half_chord
                            : -half_chord) +
               (from_wall ? 0 : half_chord);
      };
      const double depth = opacity * (within(outer) - within(inner));
      return ((from_wall ? glow : sky) * std::exp(-depth) - std::expm1(-depth)) / 2;
    });
  };
  return draft.finish(steady_time,
                      {.energy = energy, .edges = {inner, outer}, .uncertainty = 1e-8});
}

}  // namespace

KnownProblem glowing_ball(Draft& draft) {
  const double outer = draft.decades(0.05, 0.9);
  const double inner = draft.chance(0.5) ? 0 : outer * draft.between(0.1, 0.99);
  return glowing_shell(draft, 0, inner, outer, draft.decades(0.01, 300) / (outer - inner));
}

KnownProblem lit_core(Draft& draft) {
  const double core = draft.decades(0.02, 0.8);
  const double inner = draft.chance(0.5) ? core : draft.between(core, 0.85);
  const double outer = draft.between(inner + 0.01, 0.95);
  return glowing_shell(draft, core, inner, outer, draft.decades(1e-3, 30) / (outer - inner));
}

KnownProblem spherical_flash(Draft& draft) {
  const double opacity = draft.chance(0.3) ? 0 : draft.decades(1e-2, 10);
  const double time = draft.decades(0.03, 1.5);
  const double radius = draft.decades(0.05, 0.5);
  const bool pulse = draft.chance(0.5);
  const bool sharp = !pulse && draft.chance(0.6);
  const double width = radius / 3;
  draft.make_sphere();
  draft.set("medium.sigma_a", fmt::format("{}", opacity));
  draft.set(pulse ? "initial.E" : "medium.source",
            sharp ? fmt::format("(X < {})", radius) : fmt::format("exp(-(X / {})^2)", width));
  // The mean of the data over the sphere that light crosses in `age`, about a point at r.
  const auto mean = [=](double r, double age) {
    if (sharp) {
      return std::clamp((radius * radius - (r - age) * (r - age)) / (4 * r * age + 1e-300), 0.0,
                        1.0);
    }
    const double spread = 4 * r * age / (width * width);
    return std::exp(-std::pow((r - age) / width, 2)) *
           (spread > 0 ? -std::expm1(-spread) / spread : 1);
  };
  const auto energy = [=](double r) {
    const auto left_of = [&](double age) { return std::exp(-opacity * age) * mean(r, age); };
    return pulse ? left_of(time)
                 : quadrature(0, time, {std::abs(r - radius), r, r + radius}, left_of);
  };
  // The domain cuts off what a bell has beyond six widths.
  return draft.finish(time, {.energy = energy,
                             .edges = {radius, std::abs(time - radius), time, time + radius},
                             .uncertainty = 1e-9});
}

KnownProblem spherical_scatterer(Draft& draft) {
  const double time = draft.decades(0.03, 0.45);
  const double opacity = draft.decades(0.1, 20) / time;
  const double albedo = draft.chance(0.5) ? 1 : draft.between(0, 1);
  const double radius = draft.decades(0.1, 0.4);
  const bool pulse = draft.chance(0.5);
  draft.make_sphere();
  draft.set("medium.sigma_s", fmt::format("{}", albedo * opacity));
  draft.set("medium.sigma_a", fmt::format("{}", (1 - albedo) * opacity));
  draft.set(pulse ? "initial.E" : "medium.source",
            pulse ? fmt::format("exp(-(X / {})^2)", radius / 4) : fmt::format("(X < {})", radius));
  if (!pulse && draft.chance(0.5)) {
    draft.set("material.heat_capacity", "4 * a"), draft.set("material.exponent", "3");
  }
  KnownProblem known = draft.finish(time, {.edges = {radius}, .uncertain_everywhere = true});
  const Reference series =
      make_reference(pulse ? "pulse" : "su-olson", parse_case(known.toml, "series").problem);
  known.energy = [profile = series.solution.profiles[0]](double r) {
    return profile.sample(std::array{r})[0].energy;
  };
  known.uncertainty =
      std::max(series.uncertainty[0].energy.relative_max, series.uncertainty[0].energy.relative_l1);
  return known;
}

}  // namespace radverify
