#include "solver/common/data_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <queue>

#include "solver/common/basis.hpp"

namespace radverify {
namespace {

/// Of a panel's width^4 times the fourth derivative, over the value: 4 radians of a wave, or two
/// widths of a Gaussian. A bump that this leaves between the samples holds 1e-6 of the panel.
constexpr double roughest = 256;
/// Variations below this share of the largest value are not followed.
constexpr double faintest = 1e-16;
/// A switch along a moving line is followed until samples see it, in boxes between these shares.
constexpr Range moving_box_shares{1.0 / 4096, 1.0 / 32};
/// Operations that the map of one formula may take: about a second.
constexpr double map_budget = 1e8;
constexpr int unshaped_panels = 64;

void append(std::vector<double>& all, const std::vector<double>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

void add_even_edges(std::vector<double>& edges, Range range, int panels) {
  for (int i = 1; i < panels; ++i)
    edges.push_back(std::lerp(range.low, range.high, 1.0 * i / panels));
}

class FormulaMapper {
 public:
  FormulaMapper(const Coefficient& coefficient, const Box& box, double tolerance)
      : shape_(*coefficient.shape),
        name_(coefficient.origin.empty() ? "a formula" : coefficient.origin),
        whole_(box),
        strictness_(std::pow(std::min(tolerance / plain_map_tolerance, 1.0), 0.8)),
        boxes_left_(map_budget / shape_.cost()) {}

  DataMap map() {
    for (const Coordinate axis : axes) {
      const Range range = whole_.along[axis];
      if (varies(axis)) {
        const auto found = shape_.switches(axis, range);
        if (!found) boxes_left_ = 0;
        map_.switches[axis] = found.value_or(std::vector<double>());
      }
      map_.edges[axis] = edges_between(range.low, range.high, map_.switches[axis]);
    }
    const auto pieces = [&](Coordinate axis) {
      return std::max(std::ssize(map_.edges[axis]) - 1, 1L);
    };
    const auto piece = [&](Coordinate axis, long i) {
      return varies(axis) ? Range{map_.edges[axis][i], map_.edges[axis][i + 1]}
                          : whole_.along[axis];
    };
    for (long i = 0; i < pieces(x_axis) * pieces(t_axis) && boxes_left_ > 0; ++i) {
      open({{piece(x_axis, i / pieces(t_axis)), piece(t_axis, i % pieces(t_axis))},
            whole_.temperature});
    }
    // The largest values come first, so that faint tails are known for what they are.
    while (!open_.empty() && boxes_left_ > 0) {
      const OpenBox next = open_.top();
      open_.pop();
      if (const std::optional<Coordinate> axis = axis_to_halve(next)) halve(next.box, *axis);
    }
    if (boxes_left_ <= 0) {
      map_.doubts.push_back(name_ + " has too many features to find them all; one may be missed.");
    } else if (moves_) {
      map_.doubts.push_back(name_ + " jumps or bends along a moving line, which no mesh follows.");
    }
    return std::move(map_);
  }

 private:
  struct OpenBox {
    Box box;
    Enclosure enclosure;

    bool operator<(const OpenBox& other) const {
      return enclosure.value.magnitude() < other.enclosure.value.magnitude();
    }
  };

  [[nodiscard]] bool varies(Coordinate axis) const {
    return shape_.depends_on(axis) && whole_.along[axis].width() > 0;
  }

  [[nodiscard]] double round_off(Coordinate axis, Range range) const {
    return 1e-14 * (axis == x_axis ? whole_.along[axis].magnitude()
                                   : std::max(range.low, 1e-16 * range.high));
  }

  /// A switch on a side of the box is known only to round-off, and must stay outside.
  [[nodiscard]] Box inside(Box box) const {
    for (const Coordinate axis : axes) {
      Range& range = box.along[axis];
      const double quarter = range.width() / 4;
      range = {range.low + std::min(round_off(axis, range), quarter),
               range.high - std::min(round_off(axis, {range.high, range.high}), quarter)};
    }
    return box;
  }

  void open(const Box& box) {
    --boxes_left_;
    open_.push({box, shape_.enclose(inside(box))});
  }

  void halve(const Box& box, Coordinate axis) {
    const double middle = std::midpoint(box.along[axis].low, box.along[axis].high);
    map_.edges[axis].push_back(middle);
    Box half = box;
    half.along[axis].high = middle;
    open(half);
    half.along[axis] = {middle, box.along[axis].high};
    open(half);
  }

  /// The values at the corners, the centre and between them.
  [[nodiscard]] Range sampled(const Box& box) const {
    Range seen{HUGE_VAL, -HUGE_VAL};
    for (int i = 0; i < (varies(x_axis) ? 3 : 1); ++i) {
      for (int j = 0; j < (varies(t_axis) ? 3 : 1); ++j) {
        const double x = std::lerp(box.along[x_axis].low, box.along[x_axis].high, i / 2.0);
        const double t = std::lerp(box.along[t_axis].low, box.along[t_axis].high, j / 2.0);
        const Range value = shape_.enclose({{Range{x, x}, Range{t, t}}, box.temperature}).value;
        if (std::isfinite(value.width())) {
          seen = {std::min(seen.low, value.low), std::max(seen.high, value.high)};
        }
      }
    }
    return seen.width() >= 0 ? seen : Range{};
  }

  std::optional<Coordinate> axis_to_halve(const OpenBox& next) {
    const Box box = inside(next.box);
    const Range value = next.enclosure.value;
    const Range seen = sampled(box);
    largest_ = std::max(largest_, seen.magnitude());
    if (value.width() <= faintest * largest_ + 1e-14 * seen.magnitude()) return std::nullopt;
    moves_ = moves_ || (!next.enclosure.smooth && varies(x_axis) && varies(t_axis));
    std::optional<Coordinate> worst;
    double worst_excess = 1;
    for (const Coordinate axis : axes) {
      const Range range = box.along[axis];
      const double share = range.width() / whole_.along[axis].width();
      const double narrowest =
          100 * round_off(axis, range) + (axis == t_axis ? 1e-45 * whole_.along[axis].high : 0);
      if (!varies(axis) || range.width() <= narrowest) continue;
      // Each verdict grows with the box, so that the longer side goes first among infinite ones.
      double excess = 0;
      if (next.enclosure.smooth) {
        const double allowed = roughest * std::min(seen.magnitude(), strictness_ * largest_);
        const double fourth = shape_.fourth_derivative(axis, box);
        if (fourth > 0) excess = std::fmin(fourth * std::pow(range.width(), 4) / allowed, 1e100);
        if (excess == 1e100) excess *= 1 + share;
      } else {
        const bool is_seen = seen.width() >= value.width() / 2;
        excess = share / (is_seen ? moving_box_shares.high : moving_box_shares.low);
      }
      if (excess > worst_excess) worst = axis, worst_excess = excess;
    }
    return worst;
  }

  const FormulaShape& shape_;
  std::string name_;
  Box whole_;
  double strictness_;
  double boxes_left_;
  double largest_ = 0;
  bool moves_ = false;
  std::priority_queue<OpenBox> open_;
  DataMap map_;
};

bool may_vary_with_time(const Coefficient& coefficient, Range times) {
  if (coefficient.constant || !(times.width() > 0)) return false;
  if (coefficient.shape) return coefficient.shape->depends_on(t_axis);
  return !coefficient.same_at(times.low, times.high) ||
         !coefficient.same_at(times.low, std::lerp(times.low, times.high, 0.382));
}

void tidy(DataMap& map, const Box& box) {
  for (const Coordinate axis : axes) {
    const auto [low, high] = box.along[axis];
    map.edges[axis] = edges_between(low, high, std::move(map.edges[axis]));
    map.switches[axis] = edges_between(low, high, std::move(map.switches[axis]));
    std::erase_if(map.switches[axis], [&, range = box.along[axis]](double place) {
      return place == range.low || place == range.high;
    });
  }
}

}  // namespace

double DataMap::longest_step(double t, double share) const {
  const std::vector<double>& times = edges[t_axis];
  double longest = HUGE_VAL;
  if (times.size() <= 2) return longest;
  auto end = std::ranges::upper_bound(times, t);
  for (; end != times.end() && end[-1] - t < longest; ++end) {
    longest = std::min(longest, std::max(end[-1] - t, 0.0) + share * (*end - end[-1]));
  }
  return std::max(longest, 1e-13 * t);
}

Box box_of(const Problem& problem) {
  const double end = horizon(problem);
  double energy = 0;
  double temperature = 0;
  for (int i = 0; i <= 8; ++i) {
    const double x = std::lerp(problem.x_left, problem.x_right, (i + 0.5) / 9);
    const double t = end * (i + 0.5) / 9;
    const double mu = (i + 0.5) / 9;
    temperature = std::fmax(temperature, problem.initial_temperature(x));
    for (const double each :
         {problem.initial_energy(x), problem.left.energy(problem.x_left, t),
          problem.right.energy(problem.x_right, t), problem.left.intensity(mu, t) / problem.c,
          problem.right.intensity(-mu, t) / problem.c}) {
      energy = std::fmax(energy, each);
    }
  }
  temperature = std::max(temperature, std::sqrt(std::sqrt(energy / problem.a)));
  return {{Range{problem.x_left, problem.x_right}, Range{0, end}},
          temperature > 0 ? temperature : 1,
          problem.geometry};
}

std::vector<ProblemDatum> data_of(const Problem& problem) {
  const Box whole = box_of(problem);
  const auto with = [&](Coordinate axis, Range range) {
    Box box = whole;
    box.along[axis] = range;
    return box;
  };
  std::vector<ProblemDatum> data;
  for (const Coefficient* each : {&problem.sigma_a, &problem.sigma_s, &problem.source}) {
    data.push_back({*each, whole, true});
  }
  for (const Coefficient* each :
       {&problem.initial_energy, &problem.initial_flux, &problem.initial_temperature}) {
    data.push_back({*each, with(t_axis, {}), true});
  }
  for (const Boundary* side : {&problem.left, &problem.right}) {
    const bool left = side == &problem.left;
    const double x = left ? problem.x_left : problem.x_right;
    data.push_back({side->energy, with(x_axis, {x, x}), false});
    data.push_back({side->reduced_flux, with(x_axis, {x, x}), false});
    data.push_back({side->intensity, with(x_axis, left ? Range{0, 1} : Range{-1, 0}), false});
  }
  return data;
}

DataMap map_coefficient(const Coefficient& coefficient, const Box& box, double tolerance) {
  DataMap map;
  if (coefficient.shape) {
    map = FormulaMapper(coefficient, box, tolerance).map();
  } else if (may_vary_with_time(coefficient, box.along[t_axis])) {
    add_even_edges(map.edges[t_axis], box.along[t_axis], unshaped_panels);
    map.doubts.emplace_back(
        "Data that are given as functions, not formulas, are only sampled in time: name a short "
        "event in switch_times.");
  }
  tidy(map, box);
  return map;
}

DataMap map_data(const Problem& problem, double tolerance, MappedData which) {
  DataMap whole{.edges = {problem.breaks, problem.switch_times},
                .switches = {problem.breaks, problem.switch_times}};
  for (const auto& [coefficient, box, in_domain] : data_of(problem)) {
    if (which == MappedData::formulas_in_time && !coefficient.shape) continue;
    if (!(which == MappedData::all && in_domain) &&
        !may_vary_with_time(coefficient, box.along[t_axis]))
      continue;
    const DataMap own = map_coefficient(coefficient, box, tolerance);
    for (const Coordinate axis : axes) {
      if (axis == x_axis && !in_domain) continue;
      append(whole.edges[axis], own.edges[axis]);
      append(whole.switches[axis], own.switches[axis]);
    }
    for (const std::string& doubt : own.doubts) {
      if (std::ranges::count(whole.doubts, doubt) == 0) whole.doubts.push_back(doubt);
    }
  }
  tidy(whole, box_of(problem));
  return whole;
}

std::vector<double> edges_between(double left, double right, std::vector<double> points) {
  std::erase_if(points, [&](double x) { return !(x > left && x < right); });
  points.push_back(left);
  points.push_back(right);
  std::ranges::sort(points);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

void integrate(std::span<const double> edges, const std::function<void(double, double)>& add) {
  static const Quadrature rule = gauss_legendre(12);
  for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
    const double half = 0.5 * (edges[i + 1] - edges[i]);
    for (std::size_t q = 0; q < rule.points.size(); ++q) {
      add(edges[i] + half * (1 + rule.points[q]), half * rule.weights[q]);
    }
  }
}

double integral_of(const Coefficient& coefficient, const Box& box) {
  DataMap map = map_coefficient(coefficient, box, 1e-6);
  std::array<Quadrature, 2> rules;
  for (const Coordinate axis : axes) {
    const Range range = box.along[axis];
    const bool varies =
        axis == t_axis
            ? may_vary_with_time(coefficient, range)
            : (!coefficient.constant || box.geometry == Geometry::sphere) && range.width() > 0;
    if (!varies) {
      rules[axis] = {{range.low}, {range.width() > 0 ? range.width() : 1}};
      continue;
    }
    // An odd number, so that these edges are not those of a solver that halves.
    add_even_edges(map.edges[axis], range, coefficient.shape ? 7 : 127);
    integrate(edges_between(range.low, range.high, map.edges[axis]), [&](double at, double weight) {
      rules[axis].points.push_back(at);
      rules[axis].weights.push_back(weight);
    });
  }
  Quadrature& space = rules[x_axis];
  for (std::size_t i = 0; i < space.points.size(); ++i) {
    space.weights[i] *= area_at(box.geometry, space.points[i]);
  }
  const std::vector<double> temperature(space.points.size(), box.temperature);
  std::vector<double> values(space.points.size());
  double sum = 0;
  for (std::size_t i = 0; i < rules[t_axis].points.size(); ++i) {
    coefficient.evaluate(space.points, rules[t_axis].points[i], temperature, values);
    sum += rules[t_axis].weights[i] *
           std::inner_product(values.begin(), values.end(), space.weights.begin(), 0.0);
  }
  return sum;
}

}  // namespace radverify
