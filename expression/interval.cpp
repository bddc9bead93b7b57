#include "expression/interval.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "expression/operations.hpp"

namespace radverify {
namespace {

constexpr Range any_number{-HUGE_VAL, HUGE_VAL};

Range hull(std::initializer_list<double> values) {
  if (std::ranges::any_of(values, [](double v) { return std::isnan(v); })) return any_number;
  return {std::min(values), std::max(values)};
}

/// An infinite bound stands for a large number, which 0 still annuls.
Range product(Range a, Range b) {
  const auto times = [](double u, double v) { return u == 0 || v == 0 ? 0 : u * v; };
  return hull(
      {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
}

Range reciprocal(Range a) {
  if (a.low < 0 && a.high > 0) return any_number;
  // Such a divisor is the tail of a sech or a logistic step. Its derivatives overflow before it
  // does, and only 0 annuls them.
  constexpr double vast = 1e200;
  if (a.low > vast || a.high < -vast) return {};
  return {a.high == 0 ? -HUGE_VAL : 1 / a.high, a.low == 0 ? HUGE_VAL : 1 / a.low};
}

Range absolute(Range a) {
  return {a.holds(0) ? 0 : std::min(std::abs(a.low), std::abs(a.high)), a.magnitude()};
}

/// A bound may reach past the function's domain where no value does, so it is cut to that.
Range monotone(Operation operation, Range a, Range domain = any_number) {
  const auto at = [&](double u) {
    return traits(operation).evaluate(std::clamp(u, domain.low, domain.high), 0, 0);
  };
  return hull({at(a.low), at(a.high)});
}

Range power_range(Range a, Range b) {
  if (b.low != b.high) {
    const Range size = monotone(Operation::exp, product(b, monotone(Operation::log, absolute(a))));
    return {a.low < 0 ? -size.high : size.low, size.high};  // as in (-1)^floor(t)
  }
  const double p = std::abs(b.low);
  if (p != std::round(p)) a = {std::max(a.low, 0.0), std::max(a.high, 0.0)};
  if (std::fmod(p, 2) == 0) a = absolute(a);
  const Range raised = hull({std::pow(a.low, p), std::pow(a.high, p)});
  return b.low < 0 ? reciprocal(raised) : raised;
}

/// Whether `a` holds `phase` plus a whole number of periods.
bool passes(Range a, double phase, double period) {
  return !(a.width() < period) || phase + period * std::ceil((a.low - phase) / period) <= a.high;
}

Range wave(Operation operation, Range a, double crest) {
  using std::numbers::pi;
  const Range ends = monotone(operation, a);
  return {passes(a, crest + pi, 2 * pi) ? -1 : ends.low, passes(a, crest, 2 * pi) ? 1 : ends.high};
}

Range smooth_range(Operation operation, Range a, Range b) {
  using enum Operation;
  using std::numbers::pi;
  switch (operation) {
    case add:
      return hull({a.low + b.low, a.high + b.high});
    case subtract:
      return hull({a.low - b.high, a.high - b.low});
    case multiply:
      return product(a, b);
    case divide:
      return product(a, reciprocal(b));
    case power:
      return power_range(a, b);
    case sin:
      return wave(sin, a, pi / 2);
    case cos:
      return wave(cos, a, 0);
    case tan:
      return passes(a, pi / 2, pi) ? any_number : monotone(tan, a);
    case cosh:
      return monotone(cosh, absolute(a));
    case sqrt:
    case log:
      return monotone(operation, a, {0, HUGE_VAL});
    case acosh:
      return monotone(acosh, a, {1, HUGE_VAL});
    case asin:
    case acos:
    case atanh:
      return monotone(operation, a, {-1, 1});
    default:
      return monotone(operation, a);
  }
}

StepBounds condition(bool always, bool never) {
  if (always || never) return {{hull({always ? 1.0 : 0.0})}, false, always ? 1.0 : 0.0};
  return {{{0, 1}, false}, true};
}

StepBounds choice(bool first, bool second, const Enclosure& a, const Enclosure& b, Range either) {
  if (first) return {a, false, 1};
  if (second) return {b};
  return {{either, false}, true};
}

StepBounds enclose_step(Operation operation, const Enclosure& a, const Enclosure& b,
                        const Enclosure& c) {
  using enum Operation;
  const Range u = a.value;
  const Range v = b.value;
  const bool smooth = a.smooth && b.smooth;
  const bool same = u.width() == 0 && v.width() == 0 && u.low == v.low;
  const bool apart = u.high < v.low || v.high < u.low;
  switch (operation) {
    case less:
      return condition(u.high < v.low, u.low >= v.high);
    case less_equal:
      return condition(u.high <= v.low, u.low > v.high);
    case equal:
      return condition(same, apart);
    case not_equal:
      return condition(apart, same);
    case where:
      if (!u.holds(0) || u.width() == 0) return {u.holds(0) ? c : b};
      return {{hull({v.low, v.high, c.value.low, c.value.high}), false}};
    case min:
      return choice(u.high <= v.low, v.high <= u.low, a, b,
                    {std::min(u.low, v.low), std::min(u.high, v.high)});
    case max:
      return choice(v.high <= u.low, u.high <= v.low, a, b,
                    {std::max(u.low, v.low), std::max(u.high, v.high)});
    case abs:
      return choice(u.low >= 0, u.high <= 0, a, {absolute(u), a.smooth}, absolute(u));
    case floor: {
      const Range steps = monotone(floor, u);
      return {{steps, steps.width() == 0}, steps.width() != 0, steps.low};
    }
    case atan2:
      if (u.low < 0 && u.high >= 0 && v.low <= 0) {
        return {{{-std::numbers::pi, std::numbers::pi}, false}, true};
      }
      return {{hull({std::atan2(u.low, v.low), std::atan2(u.low, v.high), std::atan2(u.high, v.low),
                     std::atan2(u.high, v.high)}),
               smooth},
              false,
              u.low < 0 ? 1.0 : 0.0};
    default:
      const Range value = smooth_range(operation, u, v);
      return {{value, smooth || value.width() == 0}};
  }
}

}  // namespace

std::vector<StepBounds> enclose_steps(const Tape& tape, const Box& box) {
  std::vector<StepBounds> bounds;
  bounds.reserve(tape.steps.size());
  for (const auto& [expression, operands] : tape.steps) {
    const auto operand = [&, &all = operands](std::size_t i) -> const Enclosure& {
      return bounds[all[std::min(i, all.size() - 1)]];
    };
    if (const std::optional<Variable> variable = expression.variable()) {
      bounds.push_back({{variable == Variable::temperature
                             ? hull({box.temperature})
                             : box.along[variable == Variable::t ? t_axis : x_axis]}});
    } else if (operands.empty()) {
      bounds.push_back({{hull({*expression.constant()})}});
    } else if (expression.operation() == Operation::multiply && operands[0] == operands[1]) {
      const Range size = absolute(operand(0).value);
      bounds.push_back({{product(size, size), operand(0).smooth}});
    } else {
      bounds.push_back(enclose_step(expression.operation(), operand(0), operand(1), operand(2)));
    }
  }
  return bounds;
}

}  // namespace radverify
