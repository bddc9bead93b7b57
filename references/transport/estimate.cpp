#include "references/transport/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "references/sampling.hpp"
#include "references/transport/smeared_pulses.hpp"
#include "solver/common/steady.hpp"

namespace radverify {
namespace {

/// Times the distance between the runs. That bounds the error of the finer wherever the error falls
/// by a quarter from one to the other, as it does even at a kink; in L1 a third suffices even at a
/// jump.
constexpr double safety = 3;
constexpr double integral_safety = 2;
/// At a jump that both runs smear, both are off by half its height and agree. A little way off
/// they differ by a fifth of it.
constexpr double weight_near_jumps = 5;
/// In a sphere the edge of a shell is a jump in mu. The error swings as that moves among the
/// ordinates, which takes up to this share of the radius.
constexpr double swing_of_a_shadow = 0.15;
/// A step that is too long for a wave estimates its error as about an eighth of the wave.
constexpr double damped_wave_factor = 8;
/// Gauss's rule follows a wave whose phase turns by less than this from one point to the next.
constexpr double resolved_phase = 4;
/// Runs that are further apart than this show no digit, and the finer need not be the better.
constexpr double largest_telling_estimate = 0.3;
constexpr double round_off = 1e-13;

/// E can jump only where a beam travels on an ordinate.
bool smears_jumps(const Problem& problem, Followed followed) {
  const auto has_beam = [&](const Boundary& side, int heading) {
    if (side.type == BoundaryType::beam) return !followed.beams;
    return side.type == BoundaryType::moments && !followed.inflow[heading] &&
           std::abs(side.reduced_flux.constant.value_or(1)) > 0.99;
  };
  return has_beam(problem.left, 0) || has_beam(problem.right, 1) ||
         (!problem.manufactured && problem.initial_flux.constant != 0.0);
}

/// The step that ends at that time; 0 if there is none.
double last_step(const OrdinatesRun& run, double t) {
  const auto end = std::ranges::lower_bound(run.steps, t);
  return end == run.steps.begin() || end == run.steps.end() ? 0 : *end - end[-1];
}

/// By quadrature of the formulas alone.
DataTotals totals_of(const Problem& problem, Followed followed, bool steady) {
  Box box = box_of(problem);
  if (steady) box.along[t_axis].high = (problem.x_right - problem.x_left) / problem.c;
  DataTotals totals{.emitted = integral_of(problem.source, box)};
  for (const Boundary* side : {&problem.left, &problem.right}) {
    if (side->type != BoundaryType::isotropic &&
        (side->type != BoundaryType::beam || followed.beams))
      continue;
    const double x = side == &problem.left ? problem.x_left : problem.x_right;
    totals.sent += problem.c * (side->type == BoundaryType::beam ? 1 : 0.25) *
                   integral_of(side->energy, {{Range{x, x}, box.along[t_axis]}, 0, box.geometry});
  }
  box.along[t_axis] = {};
  if (!steady) totals.initial = integral_of(problem.initial_energy, box);
  return totals;
}

/// `data` at one time, sampled inside the map's panels, so that jumps do not count.
Ripples ripples_of(const Coefficient& data, const DataMap& map, double t) {
  Ripples ripples;
  Range seen{HUGE_VAL, -HUGE_VAL};
  double steepest = 0;
  const std::vector<double>& edges = map.edges[x_axis];
  for (std::size_t panel = 0; panel + 1 < edges.size() && !data.constant; ++panel) {
    std::vector<double> x;
    integrate(std::span(edges).subspan(panel, 2), [&](double at, double) { x.push_back(at); });
    const std::vector<double> values = values_at(data, x, t);
    for (std::size_t i = 1; i < x.size(); ++i) {
      const double change = std::abs(values[i] - values[i - 1]);
      ripples.variation += change;
      steepest = std::fmax(steepest, change / (x[i] - x[i - 1]));
      seen = {std::min(seen.low, values[i]), std::max(seen.high, values[i])};
    }
  }
  if (!(ripples.variation > 0)) return {};
  ripples.height = std::min(seen.width(), ripples.variation);
  ripples.wavenumber = 2 * steepest / ripples.height;
  return ripples;
}

std::vector<Ripples> ripples_on_ordinates(const Problem& problem, const DataMap& map,
                                          Followed followed) {
  std::vector<Ripples> all;
  if (!followed.initial) all.push_back(ripples_of(problem.initial_energy, map, 0));
  if (followed.source || problem.source.varies_with_temperature) return all;
  Ripples source = ripples_of(problem.source, map, just_after(0, problem.times.back()));
  if (source.height == 0) return all;
  // A source builds its ripple up while light at mu = 1/2 crosses it.
  const double time = 2 / (problem.c * source.wavenumber);
  all.push_back({time * source.height, time * source.variation, source.wavenumber});
  return all;
}

}  // namespace

double grazing_scale(const Problem& problem, const DataMap& map, std::span<const double> points,
                     bool steady) {
  const double end = problem.times.back();
  const double temperature = box_of(problem).temperature;
  const std::vector<double> edges =
      edges_between(problem.x_left, problem.x_right, map.switches[x_axis]);
  double least = 1;
  const auto look_across = [&](double from, double to) {
    const double x = std::midpoint(from, to);
    const double t = end / 2;
    const double opacity = problem.sigma_a(x, t, temperature) + problem.sigma_s(x, t, temperature);
    double scale = (to - from) * std::fmax(opacity, steady ? 0 : 1 / (problem.c * end));
    // No ray stays in a shell for longer than its tangent does.
    if (problem.geometry == Geometry::sphere) scale = std::max(scale, std::sqrt(1 - from / to));
    if (scale > 0) least = std::min(least, scale);
  };
  for (std::size_t i = 0; i + 1 < edges.size(); ++i) look_across(edges[i], edges[i + 1]);
  for (const double x : points) {
    const auto above = std::ranges::lower_bound(edges, x);
    if (above == edges.begin() || *above == x) continue;
    // A point that round-off alone sets apart from an edge is on it.
    const double tiny = 1e-13 * (problem.x_right - problem.x_left);
    if (x - above[-1] > tiny) look_across(above[-1], x);
    if (*above - x > tiny) look_across(x, *above);
  }
  return least;
}

ErrorEstimate::ErrorEstimate(const Problem& problem, const DataMap& map,
                             const Uncollided& uncollided, const TransportSettings& settings,
                             bool steady)
    : problem_(problem),
      map_(map),
      uncollided_(uncollided),
      settings_(settings),
      grazing_scale_(grazing_scale(problem, map, settings.points, steady)),
      smears_jumps_(!steady && smears_jumps(problem, uncollided.followed())),
      nearby_weight_(smears_jumps_ || problem.geometry == Geometry::sphere ? weight_near_jumps : 1),
      exact_(problem.manufactured ? DataTotals()
                                  : totals_of(problem, uncollided.followed(), steady)),
      ripples_(steady || problem.manufactured
                   ? std::vector<Ripples>()
                   : ripples_on_ordinates(problem, map, uncollided.followed())),
      least_opacity_(least_opacity(problem, map)),
      blur_(blur_of_switches(map)) {}

/// Errors swing from one sign to the other over a cell, or over the way that light goes in a step
/// if that smears a front further.
std::vector<double> ErrorEstimate::nearby_points(const OrdinatesRun& coarse,
                                                 std::size_t time) const {
  constexpr int each_side = 8;
  const Mesh& mesh = coarse.mesh;
  double stride = problem_.c * last_step(coarse, problem_.times[time]);
  if (!smears_jumps_ && stride > (problem_.x_right - problem_.x_left) / 8) stride = 0;
  std::vector<double> nearby;
  for (const double x : settings_.points) {
    double reach = std::max(stride, mesh.width(mesh.locate(x))) * (smears_jumps_ ? 2 : 0.5);
    if (problem_.geometry == Geometry::sphere) {
      // The errors on the edges themselves are of another kind.
      double room = x - problem_.x_left;
      for (const double edge : map_.switches[x_axis]) room = std::min(room, std::abs(x - edge));
      reach = std::max(reach, std::min(swing_of_a_shadow * x, room / 2));
    }
    for (int i = -each_side; i <= each_side; ++i) {
      nearby.push_back(std::clamp(x + reach * i / each_side, problem_.x_left, problem_.x_right));
    }
  }
  return nearby;
}

Distances ErrorEstimate::bound(const OrdinatesRun& coarse, const OrdinatesRun& fine,
                               std::size_t time, bool whole) const {
  const Profile& first = fine.solution.profiles[time];
  const Profile& second = coarse.solution.profiles[time];
  Distances result = whole ? distances(first, second, settings_.points)
                           : distances_at(first, second, settings_.points);
  const Distances nearby = distances_at(first, second, nearby_points(coarse, time));
  for (std::size_t field = 0; field < result.size(); ++field) {
    Magnitudes& gap = result[field].gap;
    gap.integral *= integral_safety;
    gap.largest = std::max(std::max(safety, nearby_weight_) * gap.largest,
                           nearby_weight_ * nearby[field].gap.largest);
  }
  return result;
}

std::vector<double> ErrorEstimate::gaps(const OrdinatesRun& coarse,
                                        const OrdinatesRun& fine) const {
  const bool whole = settings_.points.empty() || settings_.norm == ToleranceNorm::relative_l1;
  std::vector<double> result(problem_.times.size());
  for (std::size_t time = 0; time < result.size(); ++time) {
    const std::array at_time{relative(bound(coarse, fine, time, whole))};
    result[time] = worst_energy_error(at_time, settings_.norm);
  }
  return result;
}

std::vector<double> ErrorEstimate::failing_points(const OrdinatesRun& coarse,
                                                  const OrdinatesRun& fine, double allowed) const {
  std::vector<double> failing;
  if (settings_.norm == ToleranceNorm::relative_l1 || settings_.points.empty()) return failing;
  for (std::size_t time = 0; time < problem_.times.size(); ++time) {
    const Profile& first = fine.solution.profiles[time];
    const Profile& second = coarse.solution.profiles[time];
    const double size = distances_at(first, second, settings_.points)[0].size.largest;
    const auto look_at = [&](const std::vector<double>& x, double weight) {
      const std::vector<Sample> a = first.sample(x);
      const std::vector<Sample> b = second.sample(x);
      for (std::size_t i = 0; i < x.size(); ++i) {
        if (weight * std::abs(a[i].energy - b[i].energy) > allowed * size) failing.push_back(x[i]);
      }
    };
    look_at(settings_.points, safety);
    look_at(nearby_points(coarse, time), nearby_weight_);
  }
  return failing;
}

double ErrorEstimate::missed_data(const OrdinatesRun& run) const {
  if (problem_.manufactured) return 0;
  const DataTotals& seen = run.totals;
  const double missed = std::abs(seen.emitted - exact_.emitted) +
                        std::abs(seen.sent - exact_.sent) + std::abs(seen.initial - exact_.initial);
  // The share multiplies the run's own fields, so it is of what the run saw.
  const double supply = seen.emitted + seen.sent + seen.initial + run.other_supply;
  return missed == 0
             ? 0
             : missed /
                   std::max({supply, run.solution.diagnostics.energy.final, round_off * missed});
}

double ErrorEstimate::unseen_in_time(const OrdinatesRun& run) const {
  return damped_wave_factor * run.wave_error + run.band_error + missed_data(run);
}

/// Where ordinates lie too far apart for a ripple's phase, each run keeps a random remnant of it,
/// and two may keep the same. Koksma's inequality bounds it by the variation along mu.
double ErrorEstimate::unseen_in_angle(const OrdinatesRun& run, std::size_t time) const {
  const double way = problem_.c * problem_.times[time];
  const double laps =
      is_closed(problem_) ? std::max(2 * way / (problem_.x_right - problem_.x_left), 2.0) : 2;
  double remnant = 0;
  for (const Ripples& ripples : ripples_) {
    if (ripples.wavenumber * way * run.widest_gap < resolved_phase) continue;
    remnant += std::min(ripples.height, laps * ripples.variation * run.widest_gap / 4);
  }
  if (remnant == 0) return 0;
  return remnant * std::exp(-least_opacity_ * way) / std::max(run.sizes[time].energy, 1e-300);
}

std::vector<Uncertainty> ErrorEstimate::of(const OrdinatesRun& coarse, const OrdinatesRun& fine,
                                           double c) const {
  const bool grazing_unseen = grazing_scale_ < 10 * fine.lowest_cosine;
  const double unseen = unseen_in_time(fine) + (grazing_unseen ? safety * fine.lowest_cosine : 0);
  // Round-off piles up in long steps through a closed void, and shows in the books.
  const double lost = safety * fine.solution.diagnostics.energy.defect();
  std::vector<Uncertainty> result;
  for (std::size_t time = 0; time < problem_.times.size(); ++time) {
    Distances all = bound(coarse, fine, time, true);
    const double share = (uncollided_.is_all() ? 0 : unseen + unseen_in_angle(fine, time) + lost) +
                         blur_ + round_off;
    // None of these errors is larger in F / c than in E. T is a root of an energy, so it errs less.
    const Magnitudes rays = uncollided_.error(time);
    const Magnitudes pulses =
        smeared_pulses(problem_, map_, uncollided_.followed(), problem_.times[time],
                       last_step(fine, problem_.times[time]), least_opacity_);
    const Magnitudes in_energy{rays.integral + pulses.integral + share * all[0].size.integral,
                               rays.largest + pulses.largest + share * all[0].size.largest};
    const auto add = [&](std::size_t field, Magnitudes error, double factor) {
      all[field].gap.integral += factor * error.integral;
      all[field].gap.largest += factor * error.largest;
    };
    add(0, in_energy, 1);
    add(1, in_energy, c);
    add(2, all[2].size, share);
    Uncertainty& stated = result.emplace_back(relative(all));
    for (double* each : {&stated.energy.relative_l1, &stated.energy.relative_max}) {
      if (*each > largest_telling_estimate) *each = std::max(*each, 1.0);
    }
  }
  return result;
}

}  // namespace radverify
