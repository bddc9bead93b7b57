#include "convergence/orders/rounding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "convergence/orders/verdict.hpp"

namespace radverify {
namespace {

/// An error up to this many times its rounding is largely rounding.
constexpr double within_rounding = 3;
constexpr std::size_t levels_for_an_order = 3;

/// A series from coarse to fine.
struct RoundedSeries {
  const Orders& face_value;
  std::vector<double> rounding;
  const OrderCriteria& criteria;

  /// How many levels come before those that stay within `factor` times their rounding.
  [[nodiscard]] std::size_t count_above(double factor) const {
    std::size_t count = rounding.size();
    while (count > 0 && face_value.levels[count - 1].error <= factor * rounding[count - 1]) --count;
    return count;
  }

  /// The verdict on the first `count` levels, with all of them on show.
  [[nodiscard]] Orders judge_first(std::size_t count) const {
    std::vector<Level> levels = face_value.levels;
    levels.resize(std::max<std::size_t>(count, 1));
    Orders orders = judge_orders(levels, criteria);
    orders.levels = face_value.levels;
    orders.pairwise = face_value.pairwise;
    return orders;
  }

  /// The verdict if each error lay as near to a steady order as its rounding allows.
  [[nodiscard]] Verdict best_case() const {
    const std::size_t clear = count_above(clear_of_rounding);
    const double order = criteria.expected.value_or(
        std::fmax(face_value.pairwise[std::max<std::size_t>(clear, 2) - 2], clear < 2 ? 1 : 0));
    std::vector<Level> levels = face_value.levels;
    levels[0].error += rounding[0];
    for (std::size_t i = 1; i < levels.size(); ++i) {
      const double steady = levels[i - 1].error * std::pow(levels[i].h / levels[i - 1].h, order);
      levels[i].error =
          std::clamp(steady, levels[i].error - rounding[i], levels[i].error + rounding[i]);
    }
    return judge_orders(levels, criteria).verdict;
  }

  /// The verdict if the finest pair fell as steeply as its rounding allows.
  [[nodiscard]] Verdict steepest_case() const {
    std::vector<Level> levels = face_value.levels;
    levels.rbegin()[1].error += rounding.rbegin()[1];
    levels.back().error = std::max(levels.back().error - rounding.back(), 0.0);
    return judge_orders(levels, criteria).verdict;
  }

  /// Enough to set the finest error clear of rounding, if it follows from the last that is known.
  [[nodiscard]] int missing_digits() const {
    const Level& finest = face_value.levels.back();
    const Level& known =
        face_value.levels[std::max<std::size_t>(count_above(within_rounding), 1) - 1];
    const double error = known.error * std::pow(finest.h / known.h, criteria.expected.value_or(2));
    const double digits = std::ceil(std::log10(clear_of_rounding * rounding.back() / error));
    return static_cast<int>(std::fmin(std::fmax(digits, 1), 17));
  }
};

}  // namespace

RoundedOrders judge_rounded(const std::vector<Level>& levels, const std::vector<double>& rounding,
                            const OrderCriteria& criteria) {
  const Orders face_value = judge_orders(levels, criteria);
  const auto finite = [](const Level& level) { return std::isfinite(level.error); };
  // Errors that go on falling as they should are not rounding, however few the digits look.
  if (passed(face_value.verdict) || levels.size() < 2 || !std::ranges::all_of(levels, finite)) {
    return {face_value};
  }
  RoundedSeries series{face_value, {}, criteria};
  for (const Level& level : face_value.levels) {
    const double amount =
        rounding.at(std::ranges::find(levels, level.h, &Level::h) - levels.begin());
    series.rounding.push_back(std::isfinite(amount) ? amount : 0);
  }
  const std::size_t clear = series.count_above(clear_of_rounding);
  if (clear == levels.size() || series.rounding.back() == 0) return {face_value};
  const Verdict best_case = series.best_case();
  if (best_case == Verdict::fail && series.steepest_case() == Verdict::fail) return {face_value};
  const std::size_t above = series.count_above(within_rounding);
  for (const std::size_t count : {above, clear}) {
    if (count < levels_for_an_order) break;
    Orders orders = series.judge_first(count);
    if (orders.verdict == Verdict::fail && count == clear) return {orders};
    // The best case has cleared every doubt about the trend, so the orders need only be high
    // enough.
    const bool high_enough =
        criteria.expected && std::min(orders.pairwise[count - 3], orders.pairwise[count - 2]) >=
                                 *criteria.expected - criteria.tolerance;
    if (!passed(best_case) || (orders.verdict != Verdict::pass && !high_enough)) continue;
    orders.behaviour = Behaviour::round_off;
    orders.verdict = Verdict::pass;
    orders.reason = fmt::format(
        "The error falls at order {:.2f}{}. Rounding in the data, up to {:.1e}, blurs it from {} "
        "on{}.",
        orders.observed,
        criteria.expected ? fmt::format(", where {:g} is expected", *criteria.expected) : "",
        series.rounding[clear], describe(orders.levels[clear]),
        count < levels.size()
            ? fmt::format("; from {} on it is left out", describe(orders.levels[count]))
            : "");
    return {orders, 0, true};
  }
  Orders orders = series.judge_first(above);
  orders.behaviour = Behaviour::round_off;
  orders.verdict = Verdict::inconclusive;
  orders.reason = fmt::format(
      "Rounding in the data, up to {:.1e}, blurs the errors from {} on, and the levels before that "
      "do not settle the order.",
      series.rounding[clear], describe(orders.levels[clear]));
  return {orders, series.missing_digits()};
}

}  // namespace radverify
