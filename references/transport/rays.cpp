// What set out a distance d away along x, a time a / c ago, flies along mu = d / a and is weakened
// by exp(-depth / mu). For initial data a is known; for a steady source the sum over it is an
// exponential integral. So each kind leaves one integral.
#include "references/transport/rays.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/special_functions/expint.hpp>
#include <cmath>
#include <numeric>

#include "references/sampling.hpp"
#include "solver/common/validate.hpp"

namespace radverify {
namespace {

/// exp(-this) is 0 in double precision.
constexpr double opaque_depth = 745;
/// Data vary little within a panel, so what lies this much deeper in it counts for nothing.
constexpr double hidden_depth = 80;
/// Pieces of an integral grow by this factor from a layer, so that none is too wide to see it.
constexpr double piece_growth = 6;
constexpr int kronrod_points = 15;

/// The integrals of mu^(k - 1) exp(-depth / mu) up to `mu`, which are mu^k E_(k+1)(depth / mu).
/// Without depth the first lacks an infinite constant.
Rays::Moments ray_integrals(double depth, double mu) {
  if (depth == 0) return {std::log(mu), mu, mu * mu / 2};
  const double z = depth / mu;
  if (z > 700) return {};
  const double first = boost::math::expint(
      1, z, boost::math::policies::make_policy(boost::math::policies::promote_double<false>()));
  const double weakened = std::exp(-z);
  const double second = weakened - z * first;
  return {first, mu * second, mu * mu * (weakened - z * second) / 2};
}

Rays::Moments along(double mu, double energy) {
  return {energy, mu * energy, mu * mu * energy};
}

}  // namespace

/// Adaptive Gauss-Kronrod quadrature of three moments at once, to a share of E so far. Boost's own
/// takes one value at a time, where a formula is many times faster on a row.
class Rays::Sum {
 public:
  using Points = std::array<double, kronrod_points>;
  using Values = std::array<Moments, kronrod_points>;
  using Integrand = std::function<void(const Points&, Values&)>;

  explicit Sum(double tolerance) : tolerance_(tolerance) {}

  void add(const Moments& part) {
    for (std::size_t k = 0; k < part.size(); ++k) total[k] += (k == 1 ? heading : 1) * part[k];
  }

  void integrate(double low, double high, const Integrand& integrand) {
    // A formula's round-off may be all that there is to integrate.
    constexpr int most_pieces = 60;
    double whole = 0;
    int pieces = 0;
    for (std::vector<Range> open{{low, high}}; !open.empty();) {
      const Range range = open.back();
      open.pop_back();
      const auto [part, error] = estimate(range, integrand);
      whole = std::max(whole, part[0]);
      if (error <= tolerance_ * (total[0] + whole) + 1e-300 || ++pieces > most_pieces) {
        add(part);
        total_error += error;
        continue;
      }
      const double middle = std::midpoint(range.low, range.high);
      open.insert(open.end(), {{middle, range.high}, {range.low, middle}});
    }
  }

  Moments total{};
  double total_error = 0;  ///< of the Gauss rule, which is far above that of the Kronrod rule
  double heading = 1;      ///< of the rays that are being added

 private:
  static std::pair<Moments, double> estimate(Range range, const Integrand& integrand) {
    using Kronrod = boost::math::quadrature::gauss_kronrod<double, kronrod_points>;
    using Gauss = boost::math::quadrature::gauss<double, kronrod_points / 2>;
    const double half = range.width() / 2;
    const auto rank = [](int i) { return std::abs(i - kronrod_points / 2); };
    Points points{};
    for (int i = 0; i < kronrod_points; ++i) {
      points[i] =
          range.low + half * (1 + (2 * i < kronrod_points ? -1 : 1) * Kronrod::abscissa()[rank(i)]);
    }
    Values values{};
    integrand(points, values);
    Moments fine{};
    double coarse = 0;
    for (int i = 0; i < kronrod_points; ++i) {
      for (std::size_t k = 0; k < fine.size(); ++k)
        fine[k] += half * Kronrod::weights()[rank(i)] * values[i][k];
      if (rank(i) % 2 == 0) coarse += half * Gauss::weights()[rank(i) / 2] * values[i][0];
    }
    return {fine, std::abs(fine[0] - coarse)};
  }

  double tolerance_;
};

Rays::Rays(const Problem& problem, const DataMap& map, Followed followed, std::vector<Spell> spells)
    : problem_(problem), map_(map), followed_(followed), spells_(std::move(spells)) {
  const double start = just_after(0, problem.times.back());
  const auto opacity = [&](double x) {
    return problem.sigma_a(x, start) + problem.sigma_s(x, start);
  };
  opacity_ = Panels(
      map.edges[x_axis], 1, [&](double x, std::span<double> value) { value[0] = opacity(x); },
      1e-13);
  for (int panel = 0; panel < opacity_.size(); ++panel) {
    const double middle =
        opacity(std::midpoint(opacity_.edges()[panel], opacity_.edges()[panel + 1]));
    const bool uniform = opacity_.terms_from(panel, 1) <= 1e-13 * middle;
    uniform_.push_back(uniform ? std::optional(middle) : std::nullopt);
  }
  for (int heading = 0; heading < headings; ++heading) {
    const Boundary& side = heading == 0 ? problem.left : problem.right;
    std::vector<double>& edges = cosine_edges_[heading];
    if (side.type == BoundaryType::moments) grade_towards(edges, 1, -0.25, 8);
    if (side.type != BoundaryType::any_shape) continue;
    const Range entering = heading == 0 ? Range{0, 1} : Range{-1, 0};
    edges = map_coefficient(side.intensity, {{entering, {0, problem.times.back()}}}).edges[x_axis];
    for (double& mu : edges) mu = std::abs(mu);
  }
}

double Rays::depth_at(const Stretch& stretch, double way) const {
  if (const std::optional<double>& opacity = uniform_[stretch.panel])
    return stretch.depth + *opacity * way;
  return stretch.depth +
         std::abs(opacity_.integral_over(stretch.panel, stretch.x, stretch.direction * way));
}

std::optional<Rays::Stretch> Rays::walk(double x, double direction, double reach,
                                        const std::function<void(const Stretch&)>& visit) const {
  const std::vector<double>& edges = opacity_.edges();
  const auto above =
      direction > 0 ? std::ranges::upper_bound(edges, x) : std::ranges::lower_bound(edges, x);
  Stretch next{static_cast<int>(above - edges.begin()) - 1, x, direction};
  // In a closed domain, a later lap adds nothing once it is hidden behind the first.
  double last_depth = opaque_depth;
  for (int turns = 0; next.distance < reach && next.depth < last_depth;) {
    if (next.panel < 0 || next.panel == opacity_.size()) {
      const BoundaryType type = (next.panel < 0 ? problem_.left : problem_.right).type;
      if (type != BoundaryType::periodic && type != BoundaryType::reflecting) return next;
      if (++turns == 3) last_depth = std::min(last_depth, next.depth + hidden_depth / 2);
      if (type == BoundaryType::reflecting) next.direction = -next.direction;
      next.panel = next.direction > 0 ? 0 : opacity_.size() - 1;
      next.x = next.direction > 0 ? edges.front() : edges.back();
    }
    const double end = edges[next.panel + (next.direction > 0 ? 1 : 0)];
    next.length = std::abs(end - next.x);
    visit(next);
    next = {next.panel + static_cast<int>(next.direction), end, next.direction,
            next.distance + next.length, depth_at(next, next.length)};
  }
  return std::nullopt;
}

void Rays::add_emission(const Stretch& stretch, const Coefficient& data, double time, Range ages,
                        const std::function<Moments(double, double)>& kernel, Sum& sum) const {
  double length = std::min(stretch.length, ages.high - stretch.distance);
  if (!(length > 0)) return;
  const double path = length / (depth_at(stretch, length) - stretch.depth);
  if (uniform_[stretch.panel]) length = std::min(length, hidden_depth * path);
  // Grazing rays see the start of a stretch alone, and the kernel bends where mu reaches 1.
  std::vector<double> cuts{ages.low - stretch.distance};
  double layer = stretch.distance > 0 ? path * stretch.distance / ages.high : path;
  layer = std::max(layer, 1e-14 * std::min(path, length));
  for (int i = 0; layer * std::pow(piece_growth, i) < length; ++i)
    cuts.push_back(layer * std::pow(piece_growth, i));
  cuts = edges_between(0, length, cuts);
  for (std::size_t piece = 0; piece + 1 < cuts.size(); ++piece) {
    // The fourth power of the variable smooths the logarithm at the point itself.
    const bool singular = piece == 0 && stretch.distance == 0 && ages.low < ages.high;
    const double width = cuts[piece + 1] - cuts[piece];
    sum.integrate(0, 1, [&](const Sum::Points& u, Sum::Values& values) {
      Sum::Points way{};
      Sum::Points x{};
      Sum::Points emitted{};
      const Range panel{opacity_.edges()[stretch.panel], opacity_.edges()[stretch.panel + 1]};
      const double margin = std::min(2e-15 * panel.magnitude(), panel.width() / 4);
      for (std::size_t i = 0; i < u.size(); ++i) {
        way[i] = cuts[piece] + width * (singular ? u[i] * u[i] * u[i] * u[i] : u[i]);
        x[i] = std::clamp(stretch.x + stretch.direction * way[i], panel.low + margin,
                          panel.high - margin);
      }
      data.evaluate(x, time, {}, emitted);
      require_non_negative(data, "medium.source or initial.E", x, time, emitted);
      for (std::size_t i = 0; i < u.size(); ++i) {
        if (emitted[i] == 0) continue;
        values[i] = kernel(stretch.distance + way[i], depth_at(stretch, way[i]));
        for (double& value : values[i])
          value *= emitted[i] * width * (singular ? 4 * u[i] * u[i] * u[i] : 1);
      }
    });
  }
}

void Rays::add_inflow(const Stretch& end, double t, Sum& sum) const {
  const int heading = end.panel < 0 ? 0 : 1;
  const Boundary& side = heading == 0 ? problem_.left : problem_.right;
  if (!(side.type == BoundaryType::beam ? followed_.beams : followed_.inflow[heading])) return;
  const double flight = end.distance / problem_.c;
  const auto sent = [&](double mu) {
    const double start = std::max(t - flight / mu, 0.0);
    const bool shaped = side.type == BoundaryType::any_shape;
    const Coefficient& data = shaped ? side.intensity : side.energy;
    const double place = shaped ? heading_sign[heading] * mu : end.x;
    const double value = data(place, start == t ? t * (1 - 1e-14) : start);
    require_non_negative(data, "boundary.E", {&place, 1}, start, {&value, 1});
    return (shaped ? value / problem_.c : value) * std::exp(-end.depth / mu);
  };
  if (side.type == BoundaryType::beam) return sum.add(along(1, sent(1)));

  std::vector<double> cuts = cosine_edges_[heading];
  const Coefficient& varying = side.type == BoundaryType::any_shape ? side.intensity : side.energy;
  for (const double edge : map_.edges[t_axis]) {
    if (edge < t && !varying.constant) cuts.push_back(flight / (t - edge));
  }
  const double lowest = std::max(flight / t, end.depth / opaque_depth);
  const double layer = std::max({lowest, end.depth / 8, 1e-16});
  for (int i = 1; lowest > 0 && layer * std::pow(piece_growth, i) < 1; ++i) {
    cuts.push_back(layer * std::pow(piece_growth, i));
  }
  cuts = edges_between(lowest, 1, cuts);
  const double f =
      side.type == BoundaryType::moments ? heading_sign[heading] * *side.reduced_flux.constant : 0;
  for (std::size_t piece = cuts.size() - 1; piece > 0; --piece) {
    sum.integrate(cuts[piece - 1], cuts[piece], [&](const Sum::Points& mu, Sum::Values& values) {
      for (std::size_t i = 0; i < mu.size(); ++i) {
        const double shape = side.type == BoundaryType::any_shape ? 1
                             : f == 0                             ? 0.5
                                                                  : m1_distribution(f, mu[i]);
        values[i] = along(mu[i], shape * sent(mu[i]));
      }
    });
  }
}

Rays::Result Rays::at(double x, double t, double tolerance) const {
  const double c = problem_.c;
  const double way = c * t;
  Sum sum(tolerance);
  const auto visit = [&](const Stretch& stretch) {
    if (followed_.initial) {
      const auto kernel = [&](double distance, double depth) {
        const double mu = distance / way;
        return along(mu, std::exp(-depth / mu) / (2 * way));
      };
      add_emission(stretch, problem_.initial_energy, 0, {way, way}, kernel, sum);
    }
    for (const Spell& spell : spells_) {
      const Range ages{c * std::max(t - spell.high, 0.0), c * (t - spell.low)};
      const auto kernel = [&](double distance, double depth) {
        Moments moments = ray_integrals(depth, distance < ages.low ? distance / ages.low : 1);
        const Moments older = ray_integrals(depth, distance / ages.high);
        for (std::size_t k = 0; k < moments.size(); ++k)
          moments[k] = (moments[k] - older[k]) / (2 * c);
        return moments;
      };
      add_emission(stretch, problem_.source, std::midpoint(spell.low, spell.high), ages, kernel,
                   sum);
    }
  };
  for (const double heading : heading_sign) {
    sum.heading = heading;
    if (const std::optional<Stretch> end = walk(x, -heading, way, visit)) add_inflow(*end, t, sum);
  }
  return {sum.total, sum.total_error};
}

}  // namespace radverify
