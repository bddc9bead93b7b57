#include "convergence/paper/paper_cases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "radverify/errors.hpp"

namespace radverify {
namespace {

constexpr int curve_points = 600;
/// Below this share of the largest E, ratios to E show the scheme's noise.
constexpr double faint_share = 1e-2;

Closing<Dual> closing_at(const Closure& closure, Dual energy, Dual flux) {
  return closure.at(std::array{energy, flux});
}

/// The eigenvalues of the Jacobian of (F, pressure + eta ratio E).
std::array<double, 2> wave_speeds(const Closure& closure, double f, double scattering_ratio) {
  const auto slope = [&](Dual energy, Dual flux) {
    const Closing<Dual> closing = closing_at(closure, energy, flux);
    return (closing.flux + closing.convection * scattering_ratio * energy).slope;
  };
  const double half = slope(1, {f, 1}) / 2;
  const double root = std::sqrt(std::max(0.0, half * half + slope({1, 1}, f)));
  return {half - root, half + root};
}

/// One value of each sample, or NaN where E is faint.
template <class Value>
std::vector<double> where_lit(const std::vector<Sample>& samples, Value value) {
  const double faint = faint_share * std::ranges::max(samples, {}, &Sample::energy).energy;
  std::vector<double> values(samples.size());
  std::ranges::transform(samples, values.begin(), [&](const Sample& sample) {
    return sample.energy > faint ? value(sample) : Sample::unknown;
  });
  return values;
}

CaseSnapshot take_snapshot(const Comparison& comparison, std::size_t time,
                           const std::vector<double>& x) {
  CaseSnapshot shot{comparison.problem.times[time], {x}, {x}, {x}, {x}};
  const auto add = [&](const std::string& label, const Solution& solution) {
    const std::vector<Sample> samples = solution.profiles[time].sample(x);
    std::vector<double> energy = values_of(samples, Field::energy);
    for (double& value : energy) value /= comparison.problem.a;
    shot.energy.all.push_back({label, energy});
    shot.temperature.all.push_back({label, values_of(samples, Field::temperature)});
    shot.eddington.all.push_back(
        {label, where_lit(samples, [](const Sample& s) { return s.pressure / s.energy; })});
  };
  add("transport", comparison.reference.solution);
  const std::vector<double> reference = shot.energy.all.front().y;
  const double largest = std::ranges::max(reference);
  for (const Run& run : comparison.runs) {
    add(run.model, run.solution);
    Curve& error = shot.error.all.emplace_back(shot.energy.all.back());
    for (std::size_t i = 0; i < x.size(); ++i) error.y[i] = (error.y[i] - reference[i]) / largest;
  }
  return shot;
}

/// The part of the domain that the paper shows at a time.
std::vector<double> shown_points(PaperCaseName name, const Problem& problem, double t) {
  if (name == gaussian_case) return evenly_spaced(-t - 1, t + 1, curve_points);
  if (name == su_olson_case) return evenly_spaced(0, std::floor(t) + 1, curve_points);
  return evenly_spaced(problem.x_left, problem.x_right, curve_points);
}

Curves medium_curves(const Problem& problem) {
  Curves medium{evenly_spaced(problem.x_left, problem.x_right, curve_points)};
  for (const auto& [label, data] :
       {std::pair{"scattering", &problem.sigma_s}, std::pair{"absorption", &problem.sigma_a},
        std::pair{"source", &problem.source}}) {
    Curve& curve = medium.all.emplace_back(Curve{label});
    for (const double x : medium.x)
      curve.y.push_back((*data)(x, 0, problem.initial_temperature(x)));
  }
  return medium;
}

Comparison compare_or_throw(const Case& study_case, const std::vector<std::string>& models,
                            const CompareSettings& settings, const ShareDone& progress) {
  Comparison comparison = compare(study_case, find_models(models), settings, progress);
  if (!comparison.failures.empty()) throw SolverError(comparison.failures.front().message);
  return comparison;
}

/// No `times` stand for the case's own.
PaperCase study_at(PaperCaseName name, const std::vector<double>& times, double mesh_share,
                   const ShareDone& progress) {
  const Case study_case = load_case_at(paper_case_names.at(name), {}, times);
  const Problem& problem = study_case.problem;
  CompareSettings settings;
  settings.run.solver.cells = static_cast<int>(std::lround(mesh_share * problem.cells));
  PaperCase result{study_case.description,
                   compare_or_throw(study_case, {"m1", "pm1"}, settings, progress),
                   medium_curves(problem)};
  result.control.x = shown_points(name, problem, problem.times.back());
  for (std::size_t i = 0; i < problem.times.size(); ++i) {
    result.snapshots.push_back(
        take_snapshot(result.comparison, i, shown_points(name, problem, problem.times[i])));
    result.control.all.push_back({fmt::format("t = {:g}", problem.times[i]),
                                  where_lit(result.pm1(i).sample(result.control.x),
                                            [](const Sample& s) { return s.control; })});
  }
  return result;
}

}  // namespace

std::vector<double> evenly_spaced(double left, double right, int count) {
  std::vector<double> x(count);
  for (int i = 0; i < count; ++i) x[i] = std::lerp(left, right, (i + 0.5) / count);
  return x;
}

ClosureCurves closure_curves() {
  const auto pm1 = find_closure("pm1");
  std::vector<double> f(401);
  for (int i = 0; i < std::ssize(f); ++i)
    f[i] = (1 - 1e-9) * std::sin((i - 200) * std::acos(0.0) / 200);
  ClosureCurves curves{{f, {{"χ"}, {"η"}}}, {f, {{"D_E"}, {"D_F"}}}, {{}, {{"m1"}, {"pm1"}}}};
  for (const double value : f) {
    const Closing<Dual> closing = closing_at(*pm1, 1, value);
    curves.convection.all[0].y.push_back(closing.flux.value);
    curves.convection.all[1].y.push_back(closing.convection.value);
    for (std::size_t i = 0; i < 2; ++i)
      curves.diffusion.all[i].y.push_back(closing.diffusion[i].value);
    for (int tenths = 0; tenths <= 10; ++tenths) {
      curves.fastest_wave =
          std::max(curves.fastest_wave, wave_speeds(*pm1, value, tenths / 10.0)[1]);
    }
  }
  for (const std::size_t branch : {0, 1}) {
    for (const double value : f) {
      curves.speeds.x.push_back(value);
      // Without scattering, emission or a source, PM1's convective flux is that of M1.
      curves.speeds.all[0].y.push_back(wave_speeds(*pm1, value, 0)[branch]);
      curves.speeds.all[1].y.push_back(wave_speeds(*pm1, value, 1.0 / 3)[branch]);
    }
    curves.speeds.x.push_back(1);
    for (Curve& speed : curves.speeds.all) speed.y.push_back(Sample::unknown);  // a gap
  }
  return curves;
}

PaperCase study_paper_case(PaperCaseName name, double mesh_share, const ShareDone& progress) {
  return study_at(name, {}, mesh_share, progress);
}

PaperCase study_steady_case(PaperCaseName name, double mesh_share, const ShareDone& progress) {
  return study_at(name, {steady_time}, mesh_share, progress);
}

std::array<double, 3> distances_from_steady(const PaperCase& timed, const PaperCase& steady) {
  const auto apart = [](const Profile& late, const Profile& limit) {
    return differences(late, limit).front().relative(Norm::l1);
  };
  const std::size_t last = timed.last();
  return {apart(timed.reference(last), steady.reference(0)), apart(timed.m1(last), steady.m1(0)),
          apart(timed.pm1(last), steady.pm1(0))};
}

HarmonicsCheck check_by_harmonics(const std::string& name, int cells, const ShareDone& progress) {
  const CompareSettings settings{.run = {.solver = {.cells = cells, .degree = 1}},
                                 .estimate_mesh_error = false,
                                 .try_boundary_fluxes = false};
  const Comparison comparison = compare_or_throw(load_case(name), {"p99"}, settings, progress);
  const Problem& problem = comparison.problem;
  const auto gap = [&](Field field) {
    return comparison.error("p99", problem.times.back(), field)->relative();
  };
  constexpr int marked_points = 20;
  return {name, cells, gap(Field::energy), gap(Field::temperature),
          take_snapshot(comparison, problem.times.size() - 1,
                        evenly_spaced(problem.x_left, problem.x_right, marked_points))};
}

}  // namespace radverify
