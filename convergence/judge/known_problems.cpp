#include "convergence/judge/known_problems.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "convergence/judge/draft.hpp"
#include "convergence/judge/known_spheres.hpp"
#include "expression/suggest.hpp"
#include "input/case.hpp"
#include "radverify/errors.hpp"
#include "solver/common/basis.hpp"

namespace radverify {
namespace {

std::string text(double number) {
  return fmt::format("{}", number);
}

void add_decades(std::vector<double>& cuts, double from, double to) {
  for (int i = 0; from > 0 && from * std::pow(10, i) < to; ++i)
    cuts.push_back(from * std::pow(10, i));
}

/// The uncertainty of an answer, with what double precision makes of a short event at a late time.
double blur_of(const Curve1D& event, double time) {
  return 1e-10 + (event.edges.empty() ? 0 : 1e-15 * time / (event.edges[1] - event.edges[0]));
}

/// Radiation falls on layers that only absorb, perhaps with a mirror behind them. With `rising`, an
/// absorption that grows with time is added everywhere.
KnownProblem lit_absorber(Draft& draft, bool beam, bool rising) {
  const double time = draft.decades(0.05, beam || rising ? 3 : 1e6);
  const Curve1D opacity = draft.layers(3, true);
  Curve1D light = draft.event({std::max(time - draft.decades(1, 100), 0.0), time});
  // No ray is followed then, and after a sudden event most runs own up to showing no digit.
  if (rising && draft.chance(0.6)) light = {"S^2", [](double s) { return s * s; }};
  const bool mirror = draft.chance(0.5);
  const double growth = rising ? draft.decades(1e-3, 3) / (time * time) : 0;
  draft.set("medium.sigma_a",
            opacity.formula + (rising ? fmt::format(" + {} * S", 2 * growth) : ""));
  draft.set_boundary("left", beam ? "beam" : "isotropic", light.formula);
  if (mirror) draft.set_boundary("right", "reflecting");
  const auto from = [=](double way, double depth) {
    const auto along = [&](double mu) {
      const double start = time - way / mu;
      return start > 0
                 ? light.value(start) * std::exp(-depth / mu - growth * (time + start) * way / mu)
                 : 0;
    };
    if (beam) return along(1);
    std::vector<double> cuts;
    cuts.reserve(light.edges.size());
    for (const double edge : light.edges) cuts.push_back(way / (time - edge));
    add_decades(cuts, std::max(way / time, depth / 100), 1);
    return quadrature(way / time, 1, cuts, along) / 2;
  };
  KnownProblem answer{.energy =
                          [=](double x) {
                            const double depth = opacity.integral(x);
                            return from(x, depth) +
                                   (mirror ? from(2 - x, 2 * opacity.integral(1) - depth) : 0);
                          },
                      .edges = opacity.edges,
                      .uncertainty = blur_of(light, time)};
  answer.edges.insert(answer.edges.end(), {time, 2 - time});
  for (const double edge : light.edges)
    answer.edges.insert(answer.edges.end(), {time - edge, 2 - time + edge});
  return draft.finish(time, answer);
}

/// A layer shines, or is lit at the start, in a void or a uniform absorber.
KnownProblem glowing_layer(Draft& draft) {
  const double opacity = draft.chance(0.3) ? 0 : draft.decades(1e-3, 30);
  const double time = draft.decades(0.02, 1e3);
  const double from = draft.between(0.1, 0.6);
  const double to = from + draft.decades(1e-4, 0.3);
  const bool pulse = draft.chance(0.25) && opacity * time < 100;
  const Curve1D power = draft.event({std::max(time - 3 / (1 + opacity), 0.0), time});
  const std::string layer = fmt::format("(X > {}) * (X < {})", from, to);
  draft.set("medium.sigma_a", text(opacity));
  draft.set(pulse ? "initial.E" : "medium.source",
            pulse ? layer : fmt::format("{} * ({})", layer, power.formula));
  const auto spread = [=](double x, double age) {
    const double overlap = std::min(to - x, age) + std::min(x - from, age);
    return overlap > 0 ? std::exp(-opacity * age) * overlap / (2 * age) : 0;
  };
  KnownProblem answer{.energy =
                          [=](double x) {
                            if (pulse) return spread(x, time);
                            std::vector cuts{std::abs(x - from), std::abs(x - to)};
                            for (const double edge : power.edges) cuts.push_back(time - edge);
                            add_decades(cuts, std::max(std::min(cuts[0], cuts[1]), 1e-12), time);
                            return quadrature(0, time, cuts, [&](double age) {
                              return spread(x, age) * power.value(time - age);
                            });
                          },
                      .edges = {from, to, from - time, from + time, to - time, to + time},
                      .uncertainty = blur_of(power, time)};
  for (const double edge : pulse ? std::vector<double>() : power.edges) {
    for (const double x : {from, to})
      answer.edges.insert(answer.edges.end(), {x - time + edge, x + time - edge});
  }
  return draft.finish(time, answer);
}

void close_domain(Draft& draft) {
  const char* type = draft.chance(0.5) ? "periodic" : "reflecting";
  draft.set_boundary("left", type);
  draft.set_boundary("right", type);
}

/// A uniform source flashes in a closed medium, which may scatter, and absorbs or has a material.
KnownProblem flash_in_a_box(Draft& draft) {
  const double time = draft.decades(0.1, 1e8);
  const Curve1D power = draft.event({0, time});
  const double absorption = draft.chance(0.4) ? 0 : draft.decades(1e-2, 10) / time;
  const double start = draft.chance(0.5) ? 0 : time * draft.decades(1e-2, 10);
  const bool heats = absorption > 0 && draft.chance(0.5);
  draft.set("medium.sigma_a", text(absorption));
  draft.set("medium.sigma_s", draft.chance(0.3) ? "0" : draft.layers(30, true).formula);
  draft.set("medium.source", power.formula);
  draft.set("initial.E", text(start));
  close_domain(draft);
  // With e = a T^4, the sum E + e keeps what it gets, and E - e loses it twice as fast as E would.
  if (heats) draft.set("material.heat_capacity", "4 * a"), draft.set("material.exponent", "3");
  const auto left_after = [&](double rate) {
    return start * std::exp(-rate * time) + quadrature(0, time, power.edges, [&](double s) {
             return power.value(s) * std::exp(rate * (s - time));
           });
  };
  const double energy =
      heats ? (left_after(0) + left_after(2 * absorption)) / 2 : left_after(absorption);
  return draft.finish(
      time, {.energy = [=](double) { return energy; }, .uncertainty = blur_of(power, time)});
}

/// The amplitude of cos(k x) in E, from the equations of 96 directions, which have no mesh.
double mode_amplitude(double k, double scattering, double time) {
  if (scattering == 0) return std::sin(k * time) / (k * time);
  using Complex = std::complex<double>;
  const Quadrature rule = gauss_legendre(96);
  std::vector<Complex> psi(rule.points.size(), 1);
  const auto mean = [&](const std::vector<Complex>& values) {
    Complex sum;
    for (std::size_t i = 0; i < values.size(); ++i) sum += rule.weights[i] / 2 * values[i];
    return sum;
  };
  const int steps = 1 + static_cast<int>((k + 2 * scattering) * time);
  for (int step = 0; step < steps; ++step) {
    std::vector<Complex> term = psi;
    for (int order = 1; order < 20; ++order) {
      const Complex scattered = scattering * mean(term);
      for (std::size_t i = 0; i < psi.size(); ++i) {
        psi[i] += term[i] = (scattered - Complex(scattering, k * rule.points[i]) * term[i]) *
                            (time / steps / order);
      }
    }
  }
  return mean(psi).real();
}

/// A ripple, perhaps faint, fades in a closed void or scatterer.
KnownProblem ripple(Draft& draft) {
  const double k = 2 * std::numbers::pi * std::floor(draft.between(1, 3.5));
  const double scattering = draft.chance(0.4) ? 0 : draft.decades(1e-2, 100);
  const double time = draft.decades(0.3, scattering == 0 ? 3e4 : 80) / k;
  const double height = draft.decades(1e-6, 0.9);
  const double absorption = draft.chance(0.5) ? 0 : draft.decades(0.01, 20) / time;
  draft.set("medium.sigma_a", text(absorption));
  draft.set("medium.sigma_s", text(scattering));
  draft.set("initial.E", fmt::format("1 + {} * cos({} * X)", height, k));
  close_domain(draft);
  const double left = height * mode_amplitude(k, scattering, time);
  return draft.finish(
      time,
      {.energy =
           [=](double x) { return std::exp(-absorption * time) * (1 + left * std::cos(k * x)); },
       .edges = {0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875}});
}

/// The surface of a scattering half space, steady or long after. Only the optical depth counts, so
/// the medium may have any layers.
KnownProblem half_space(Draft& draft) {
  const bool steady = draft.chance(0.7);
  const double albedo = 1 - draft.decades(steady ? 1e-6 : 0.03, 0.9);
  const double deep = 40 / std::sqrt(1 - albedo);
  const Curve1D layers = draft.layers(3, true);
  const std::string opacity = fmt::format(
      "({} + {})", layers.formula, steady ? fmt::format("{} * (X > 0.9)", 10 * deep) : text(deep));
  draft.set("medium.sigma_s", fmt::format("{} * {}", albedo, opacity));
  draft.set("medium.sigma_a", fmt::format("{} * {}", 1 - albedo, opacity));
  const double kind = draft.between(0, 1);
  // What isotropic light leaves on the surface, and a source lacks of its equilibrium there.
  const double lit = (1 - std::sqrt(1 - albedo)) / albedo;
  const double energy = kind < 0.35 ? lit : kind < 0.7 ? h_function(albedo, 1) : 1 - lit;
  if (kind < 0.7) draft.set_boundary("left", kind < 0.35 ? "isotropic" : "beam", "1");
  if (kind >= 0.7) draft.set("medium.source", fmt::format("{} * {}", 1 - albedo, opacity));
  return draft.finish(steady ? steady_time : draft.decades(40, 1e6) / ((1 - albedo) * deep),
                      {.energy = [=](double) { return energy; }, .only_at = {0}});
}

/// Inflow, source and material all keep E at 1, though neither its collided part nor the rest is.
KnownProblem equilibrium(Draft& draft) {
  const std::string absorption = draft.layers(10, true).formula;
  draft.set("medium.sigma_a", absorption);
  draft.set("medium.sigma_s", draft.layers(30, true).formula);
  draft.set("initial.E", "1");
  if (draft.chance(0.5)) {
    draft.set("medium.source", absorption);
  } else {
    draft.set("material.heat_capacity",
              fmt::format("{} * U * (a / U)^0.25", draft.decades(1e-2, 1e2)));
    draft.set("initial.T", "1");
  }
  draft.set_boundary("left", "isotropic", "1");
  const bool mirror = draft.chance(0.5);
  draft.set_boundary("right", mirror ? "reflecting" : "isotropic", mirror ? "" : "1");
  return draft.finish(draft.decades(0.01, 100), {.energy = [](double) { return 1; }});
}

/// A pulse or a source scatters in a wide uniform medium. The collision series shares no code with
/// the ordinates, so this holds each to the other.
KnownProblem scattered(Draft& draft) {
  const double time = draft.decades(0.03, 0.45);
  const double opacity = draft.decades(0.1, 8) / time;
  const double albedo = draft.between(0, 1);
  const double width = draft.decades(0.01, 0.3);
  const std::string shape = draft.chance(0.5) ? fmt::format("(X < {})", width)
                                              : fmt::format("exp(-(X / {})^2)", width / 4);
  const bool pulse = draft.chance(0.4);
  draft.set("medium.sigma_s", text(albedo * opacity));
  draft.set("medium.sigma_a", text((1 - albedo) * opacity));
  draft.set(pulse ? "initial.E" : "medium.source", shape);
  if (!pulse && draft.chance(0.6))
    draft.set("material.heat_capacity", "4 * a"), draft.set("material.exponent", "3");
  draft.set_boundary("left", "reflecting");
  KnownProblem known =
      draft.finish(time, {.edges = {width, width + time, std::abs(width - time), time}});
  const Reference series =
      make_reference(pulse ? "pulse" : "su-olson", parse_case(known.toml, "scattered").problem);
  known.energy = [profile = series.solution.profiles[0]](double x) {
    return profile.sample({&x, 1})[0].energy;
  };
  known.uncertain_everywhere = true;
  known.uncertainty =
      std::max(series.uncertainty[0].energy.relative_max, series.uncertainty[0].energy.relative_l1);
  return known;
}

/// A beam scatters in a thin slab, mostly before a mirror, until nothing changes any more. That
/// run follows the beam along its rays. The answer is the steady state, which has it on an
/// ordinate.
KnownProblem scattered_beam(Draft& draft) {
  const double opacity = draft.decades(0.2, 2);
  const double albedo = draft.between(0.1, 0.5);
  const double time = 28 / opacity;  // rays are followed for 30 mean free times
  draft.set("medium.sigma_s", text(albedo * opacity));
  draft.set("medium.sigma_a", text((1 - albedo) * opacity));
  draft.set_boundary("left", "beam", "1");
  if (draft.chance(0.7)) draft.set_boundary("right", "reflecting");
  KnownProblem known = draft.finish(time, {.uncertain_everywhere = true});
  Problem steady = parse_case(known.toml, "steady").problem;
  steady.times = {steady_time};
  const TransportSolution limit = solve_transport(steady, {.tolerance = 1e-6});
  known.energy = [profile = limit.solution.profiles[0]](double x) {
    return profile.sample({&x, 1})[0].energy;
  };
  // Only light that has lived for all that time is missing.
  known.uncertainty = limit.estimated_error + 10 * std::exp(-(1 - albedo) * opacity * time);
  return known;
}

const std::vector<std::pair<std::string, std::function<KnownProblem(Draft&)>>>& families() {
  static const std::vector<std::pair<std::string, std::function<KnownProblem(Draft&)>>> all{
      {"lit-layers", [](Draft& draft) { return lit_absorber(draft, false, false); }},
      {"beam-in-layers", [](Draft& draft) { return lit_absorber(draft, true, false); }},
      {"rising-opacity",
       [](Draft& draft) { return lit_absorber(draft, draft.chance(0.25), true); }},
      {"glowing-layer", glowing_layer},
      {"flash", flash_in_a_box},
      {"ripple", ripple},
      {"half-space", half_space},
      {"equilibrium", equilibrium},
      {"scattered", scattered},
      {"glowing-ball", glowing_ball},
      {"lit-core", lit_core},
      {"spherical-flash", spherical_flash},
      {"spherical-scattered", spherical_scatterer},
      {"beam-scattered", scattered_beam}};
  return all;
}

}  // namespace

double h_function(double albedo, double mu) {
  // Chandrasekhar, Radiative Transfer (1950), with the angle's integral taken along the real axis.
  const auto integrand = [&](double angle) {
    const double square = angle * angle;
    const double deficit =
        angle < 0.05
            ? square * (1.0 / 3 + square * (1.0 / 45 + square * (2.0 / 945 + square / 4725)))
            : 1 - angle / std::tan(angle);
    return std::log(1 - albedo + albedo * deficit) /
           (std::pow(std::cos(angle), 2) + std::pow(mu * std::sin(angle), 2));
  };
  std::vector<double> cuts;
  add_decades(cuts, 1e-6, 2);
  return std::exp(-mu / std::numbers::pi * quadrature(0, std::numbers::pi / 2, cuts, integrand));
}

std::vector<std::string> known_families() {
  std::vector<std::string> names;
  for (const auto& [name, make] : families()) names.push_back(name);
  return names;
}

KnownProblem known_problem(const std::string& family, unsigned seed) {
  for (std::size_t i = 0; i < families().size(); ++i) {
    if (families()[i].first != family) continue;
    Draft draft(100 * seed + static_cast<unsigned>(i));
    return families()[i].second(draft);
  }
  throw InputError(
      fmt::format("unknown family '{}'{}", family, suggestion(family, known_families())));
}

}  // namespace radverify
