#include "references/transport/uncollided.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "radverify/errors.hpp"
#include "references/sampling.hpp"
#include "solver/common/steady.hpp"

namespace radverify {
namespace {

/// After this many mean free times no front is left.
constexpr double lifetime_of_fronts = 30;
/// Beyond these, rays would cost more than ordinates.
constexpr double most_crossings = 40;
constexpr std::size_t most_spells = 8;
constexpr std::size_t most_edges = 300;
constexpr std::size_t most_single_points = 1000;
/// The rays of a shorter spell are lost in the round-off of those before it.
constexpr double shortest_spell = 1e-5;
/// The M1 distribution is too sharp for the tables beyond this reduced flux.
constexpr double sharpest_inflow = 0.9999;

/// Those in which the source shines. Nothing unless it is constant between its switches.
std::optional<std::vector<Spell>> source_spells(const Problem& problem) {
  if (problem.source.varies_with_temperature) return std::nullopt;
  const double end = problem.times.back();
  const std::vector<double> edges =
      edges_between(0, end,
                    problem.source.shape || problem.source.constant
                        ? map_coefficient(problem.source, box_of(problem)).switches[t_axis]
                        : problem.switch_times);
  const std::vector<double> x = probe_points(problem.source, problem, 64);
  std::vector<Spell> spells;
  for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
    const Spell spell{edges[i], edges[i + 1]};
    if (!is_steady(problem.source, problem, spell)) return std::nullopt;
    const std::vector<double> values =
        values_at(problem.source, x, std::midpoint(spell.low, spell.high));
    if (std::ranges::max(values) == 0) continue;
    if (spells.size() == most_spells || spell.width() < shortest_spell * (end - spell.low)) {
      return std::nullopt;
    }
    spells.push_back(spell);
  }
  return spells;
}

bool can_follow(const Boundary& side) {
  using enum BoundaryType;
  if (side.type == moments) {
    return side.reduced_flux.constant && std::abs(*side.reduced_flux.constant) <= sharpest_inflow;
  }
  return side.type == isotropic || (side.type == any_shape && side.intensity.shape);
}

bool collides(const Problem& problem) {
  return problem.material || problem.sigma_s.constant != 0.0;
}

/// A bright background is smooth as a whole, but its collided and uncollided parts are not.
bool starts_bright(const Problem& problem) {
  constexpr double bright_share = 0.1;
  const auto [least, largest] = std::ranges::minmax(
      values_at(problem.initial_energy, probe_points(problem.initial_energy, problem, 64), 0));
  const double end = problem.times.back();
  const double lit = std::max(problem.left.energy(problem.x_left, end),
                              problem.right.energy(problem.x_right, end));
  return least > bright_share * std::max(largest, lit);
}

bool leaves_nothing(const Problem& problem, Followed followed) {
  const auto is_dark = [](const Boundary& side) {
    using enum BoundaryType;
    return side.type == vacuum || side.type == reflecting || side.type == periodic ||
           side.type == beam;
  };
  return (followed.initial || problem.initial_energy.constant == 0.0) &&
         (followed.source || problem.source.constant == 0.0) &&
         (followed.inflow[0] || is_dark(problem.left)) &&
         (followed.inflow[1] || is_dark(problem.right));
}

bool is_worth_following(const Problem& problem, const DataMap& map) {
  const auto fixed = [&](const Coefficient& opacity) {
    return !opacity.varies_with_temperature &&
           is_steady(opacity, problem, {0, problem.times.back()});
  };
  if (problem.manufactured || problem.times.front() == 0 || map.edges[x_axis].size() > most_edges ||
      map.edges[t_axis].size() > most_edges || !fixed(problem.sigma_a) || !fixed(problem.sigma_s)) {
    return false;
  }
  if (!collides(problem)) return true;
  const double lifetime = lifetime_of_fronts / (problem.c * least_opacity(problem, map));
  return std::ranges::any_of(problem.times, [&](double t) {
    const auto later = std::ranges::lower_bound(map.edges[t_axis], t);
    return t - later[-1] < lifetime;
  });
}

/// How often a ray may cross the domain.
double crossings_of(const Problem& problem) {
  if (!is_closed(problem)) return 2;
  Box box = box_of(problem);
  box.along[t_axis] = {};
  const double depth = integral_of(problem.sigma_a, box) + integral_of(problem.sigma_s, box);
  return std::min(problem.c * problem.times.back() / box.along[x_axis].width(), 3 + 40 / depth);
}

/// Where the data's edges lie, and where light from their switches has got to.
std::vector<double> likely_kinks(const Problem& problem, const DataMap& map, double t) {
  const double length = problem.x_right - problem.x_left;
  const bool periodic = problem.left.type == BoundaryType::periodic;
  const double period = periodic ? length : 2 * length;
  std::vector<double> kinks = map.edges[x_axis];
  const auto add = [&](double from, double start) {
    const double way = problem.c * (t - start);
    if (!(way > 0 && way < (is_closed(problem) ? most_crossings : 2) * length)) return;
    for (const double x : {from - way, from + way}) {
      kinks.push_back(x);
      if (x >= problem.x_left && x <= problem.x_right) continue;
      const BoundaryType met = (x < from ? problem.left : problem.right).type;
      if (!periodic && met != BoundaryType::reflecting) continue;
      const double offset = x - problem.x_left - period * std::floor((x - problem.x_left) / period);
      kinks.push_back(problem.x_left + (offset > length ? period - offset : offset));
    }
  };
  for (const double x : map.edges[x_axis]) add(x, 0);
  for (const double start : map.edges[t_axis]) {
    for (const double x : {problem.x_left, problem.x_right}) add(x, start);
  }
  if (map.switches[t_axis].size() <= 2 * most_spells && problem.source.constant != 0.0) {
    for (const double start : map.switches[t_axis]) {
      for (const double x : map.edges[x_axis]) add(x, start);
    }
  }
  kinks = edges_between(problem.x_left, problem.x_right, kinks);
  // Two that only round-off sets apart would leave a jump inside a sliver.
  const double tiny = 1e-14 * std::max(std::abs(problem.x_left), std::abs(problem.x_right));
  kinks.erase(
      std::unique(kinks.begin(), kinks.end(), [=](double a, double b) { return b - a < tiny; }),
      kinks.end());
  kinks.back() = problem.x_right;
  return kinks;
}

}  // namespace

double least_opacity(const Problem& problem, const DataMap& map) {
  const double start = just_after(0, problem.times.back());
  const double temperature = box_of(problem).temperature;
  double least = HUGE_VAL;
  integrate(map.edges[x_axis], [&](double x, double) {
    least = std::fmin(
        least, problem.sigma_a(x, start, temperature) + problem.sigma_s(x, start, temperature));
  });
  return least;
}

double blur_of_switches(const DataMap& map) {
  // Formulas are sampled this far from a switch. Two that lie as close as that are one.
  constexpr double precision = 3e-14;
  double blur = 0;
  for (const Coordinate axis : axes) {
    const std::vector<double>& places = map.switches[axis];
    const double size = Range{map.edges[axis].front(), map.edges[axis].back()}.magnitude();
    double worst = 0;
    for (std::size_t i = 1; i < places.size(); ++i) {
      const double share =
          precision * (axis == x_axis ? size : places[i]) / (places[i] - places[i - 1]);
      if (share < 1) worst = std::max(worst, share);
    }
    blur += worst;
  }
  return blur;
}

struct Uncollided::Table {
  Panels moments;
  std::map<double, Rays::Moments> at_points;  ///< each to a share of its own E, however small
  Magnitudes error;

  [[nodiscard]] Rays::Moments at(double x) const {
    if (const auto found = at_points.find(x); found != at_points.end()) return found->second;
    Rays::Moments values{};
    moments.evaluate(x, values);
    return values;
  }
};

std::shared_ptr<const Uncollided::Table> Uncollided::tabulate_rays(
    const Problem& problem, const DataMap& map, const Rays& rays, double t,
    const TransportSettings& settings) {
  // What is left out of a series may be several times its last terms, near a logarithm.
  constexpr double beyond_last_terms = 10;
  constexpr double finest = 1e-12;
  const bool integral = settings.norm == ToleranceNorm::relative_l1;
  const bool singly =
      !integral && !settings.points.empty() && settings.points.size() <= most_single_points;
  const double aim = std::clamp(settings.tolerance / 1000, finest, 1e-6);
  Table table;
  for (double tolerance = singly ? std::max(aim, 1e-5) : aim;;
       tolerance = std::max(tolerance / 300, finest)) {
    double worst_share = 0;
    double worst_ray = 0;
    double largest = 0;
    const auto moments_at = [&](double x, std::span<double> values) {
      const auto [moments, error] = rays.at(x, t, tolerance);
      std::ranges::copy(moments, values.begin());
      largest = std::max(largest, moments[0]);
      worst_ray = std::max(worst_ray, error);
      if (error > 1e-15 * largest) worst_share = std::max(worst_share, error / moments[0]);
    };
    table.moments = Panels(likely_kinks(problem, map, t), 3, moments_at, tolerance);
    const Panels& fit = table.moments;
    table.error = {
        std::min(worst_share * fit.integral(0), worst_ray * (problem.x_right - problem.x_left)),
        worst_ray};
    double worst = 0;
    for (int panel = 0; panel < fit.size(); ++panel) {
      const double rest = beyond_last_terms * fit.terms_from(panel, Panels::terms - 3);
      table.error.integral += rest * (fit.edges()[panel + 1] - fit.edges()[panel]);
      worst = std::max(worst, rest);
    }
    table.error.largest += worst;
    if (!integral || tolerance == finest || table.error.integral <= 30 * aim * fit.integral(0))
      break;
  }
  if (singly) {
    table.error.largest = 0;
    for (const double x : settings.points) {
      const auto [moments, error] = rays.at(x, t, aim);
      table.at_points[x] = moments;
      table.error.largest = std::max(table.error.largest, error + 10 * finest * moments[0]);
    }
  }
  table.error.largest += blur_of_switches(map) * table.moments.largest();
  return std::make_shared<const Table>(std::move(table));
}

Uncollided::Uncollided(const Problem& problem, const DataMap& map,
                       const TransportSettings& settings, bool steady)
    : c_(problem.c) {
  if (steady || problem.geometry == Geometry::sphere || !is_worth_following(problem, map)) return;
  Followed followed{
      .inflow = {can_follow(problem.left), can_follow(problem.right)},
      .beams = problem.left.type == BoundaryType::beam || problem.right.type == BoundaryType::beam};
  std::vector<Spell> spells;
  if (crossings_of(problem) <= most_crossings) {
    followed.initial =
        problem.initial_energy.constant != 0.0 && problem.initial_flux.constant == 0.0;
    // A source's radiation has no jumps. Following it pays only for single values near its edges.
    const bool sharp = settings.norm == ToleranceNorm::relative_max && !problem.breaks.empty();
    if (sharp || !collides(problem)) spells = source_spells(problem).value_or(spells);
    followed.source = !spells.empty();
  }
  if (collides(problem) && starts_bright(problem)) {
    followed = {.beams = followed.beams};
    spells.clear();
  }
  if (!followed.on_ordinates() && !followed.beams) return;
  try {
    const Rays rays(problem, map, followed, spells);
    for (const double t : problem.times)
      tables_.push_back(tabulate_rays(problem, map, rays, t, settings));
    followed_ = followed;
    is_all_ = !collides(problem) && leaves_nothing(problem, followed);
  } catch (const InputError&) {
    tables_.clear();  // the ordinates take what is too rough, and name what is wrong
  }
}

void Uncollided::add_to(Solution& solution) const {
  for (std::size_t time = 0; time < tables_.size(); ++time) {
    Profile& profile = solution.profiles[time];
    std::vector<double> edges = tables_[time]->moments.edges();
    edges.insert(edges.end(), profile.edges.begin(), profile.edges.end());
    profile.edges = edges_between(profile.edges.front(), profile.edges.back(), std::move(edges));
    profile.sample = [collided = profile.sample, table = tables_[time],
                      c = c_](std::span<const double> x) {
      std::vector<Sample> samples = collided(x);
      for (std::size_t i = 0; i < x.size(); ++i) {
        const auto [energy, flux, pressure] = table->at(x[i]);
        samples[i].energy += energy;
        samples[i].flux += c * flux;
        samples[i].pressure += pressure;
      }
      return samples;
    };
  }
}

Magnitudes Uncollided::error(std::size_t time) const {
  return tables_.empty() ? Magnitudes() : tables_[time]->error;
}

double Uncollided::final_energy() const {
  return tables_.empty() ? 0 : tables_.back()->moments.integral(0);
}

}  // namespace radverify
