#include "radverify/orders.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <tuple>
#include <utility>

#include "convergence/orders/verdict.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

void require_sensible(const OrderCriteria& criteria) {
  if (criteria.expected && !(*criteria.expected > 0 && std::isfinite(*criteria.expected))) {
    throw InputError(
        fmt::format("the expected order must be positive, not {}", *criteria.expected));
  }
  if (!(criteria.tolerance > 0 && criteria.tolerance < 1)) {
    throw InputError(fmt::format("the tolerance of an order must lie between 0 and 1, not {}",
                                 criteria.tolerance));
  }
  if (!(criteria.round_off >= 0 && std::isfinite(criteria.round_off))) {
    throw InputError("the size of round-off must be finite and not negative");
  }
}

void sort_and_check(std::vector<Level>& levels) {
  if (levels.empty()) throw InputError("an order needs levels, and there are none");
  for (const Level& level : levels) {
    if (!(level.h > 0 && std::isfinite(level.h))) {
      throw InputError(fmt::format("h must be positive and finite, not {}", level.h));
    }
    if (level.error < 0) {
      throw InputError(fmt::format("the error at {} is {}; a norm cannot be negative",
                                   describe(level), level.error));
    }
  }
  std::ranges::sort(levels, std::greater<>(), &Level::h);
  const auto repeated = std::ranges::adjacent_find(
      levels, [](const Level& a, const Level& b) { return a.h < b.h * (1 + 1e-9); });
  if (repeated != levels.end()) {
    throw InputError(fmt::format("the level with {} is repeated; each level needs its own mesh",
                                 describe(*repeated)));
  }
}

double pair_order(const Level& coarse, const Level& fine) {
  const double order =
      (std::log(coarse.error) - std::log(fine.error)) / std::log(coarse.h / fine.h);
  return std::isfinite(order) ? order : Orders::unknown;
}

/// The slope of log error against log h, and its standard error.
std::pair<double, double> fit_order(std::span<const Level> levels) {
  const auto count = static_cast<double>(levels.size());
  double mean_x = 0;
  double mean_y = 0;
  for (const Level& level : levels) {
    mean_x += std::log(level.h) / count;
    mean_y += std::log(level.error) / count;
  }
  double xx = 0;
  double xy = 0;
  for (const Level& level : levels) {
    xx += std::pow(std::log(level.h) - mean_x, 2);
    xy += (std::log(level.h) - mean_x) * (std::log(level.error) - mean_y);
  }
  const double slope = xy / xx;
  double residual = 0;
  for (const Level& level : levels) {
    residual += std::pow(std::log(level.error) - mean_y - slope * (std::log(level.h) - mean_x), 2);
  }
  return {slope, count > 2 ? std::sqrt(residual / (count - 2) / xx) : Orders::unknown};
}

/// Fills in the orders of the first `count` levels, and returns where their steady range starts.
std::size_t measure(Orders& orders, std::size_t count, double tolerance) {
  if (count < 2) return 0;
  const std::span<const Level> levels(orders.levels.data(), count);
  std::size_t first = count - std::min<std::size_t>(count, 3);
  const double finest = orders.pairwise[count - 2];
  while (first > 0 && std::abs(orders.pairwise[first - 1] - finest) <= tolerance / 2) --first;
  std::tie(orders.least_squares, orders.standard_error) = fit_order(levels);
  orders.observed = fit_order(levels.subspan(first)).first;
  for (std::size_t i = first; count > 2 && i + 1 < count; ++i) {
    orders.uncertainty =
        std::fmax(orders.uncertainty, std::abs(orders.pairwise[i] - orders.observed));
  }
  return first;
}

/// How many levels come before those that stay at or below `floor`.
std::size_t count_above(const std::vector<Level>& levels, double floor) {
  std::size_t count = levels.size();
  while (count > 0 && levels[count - 1].error <= floor) --count;
  return count;
}

/// The bound on round-off is generous: levels below it that go on falling at the expected order
/// are not round-off. Returns `above` with those added.
std::size_t count_converging(const Orders& orders, const OrderCriteria& criteria,
                             std::size_t above) {
  while (criteria.expected && above > 1 && above < orders.levels.size() &&
         orders.pairwise[above - 1] >= *criteria.expected - criteria.tolerance) {
    ++above;
  }
  return above;
}

Orders judge_first(Orders orders, const OrderCriteria& criteria, std::size_t above) {
  const std::size_t steady_from = measure(orders, above, criteria.tolerance);
  Finding finding = find_behaviour(orders, criteria, above, steady_from);
  orders.behaviour = finding.behaviour;
  orders.verdict = finding.verdict;
  orders.reason = std::move(finding.reason);
  return orders;
}

}  // namespace

Orders judge_orders(std::vector<Level> levels, const OrderCriteria& criteria) {
  require_sensible(criteria);
  sort_and_check(levels);
  Orders orders;
  orders.levels = std::move(levels);
  for (std::size_t i = 0; i + 1 < orders.levels.size(); ++i) {
    orders.pairwise.push_back(pair_order(orders.levels[i], orders.levels[i + 1]));
  }
  for (const Level& level : orders.levels) {
    if (std::isfinite(level.error)) continue;
    orders.behaviour = Behaviour::divergence;
    orders.verdict = Verdict::fail;
    orders.reason = fmt::format("The error at {} is not a finite number.", describe(level));
    return orders;
  }
  const std::size_t above = count_above(orders.levels, criteria.round_off);
  Orders judged = judge_first(orders, criteria, above);
  if (passed(judged.verdict)) return judged;
  if (criteria.round_off > 0) {
    Orders extended = judge_first(orders, criteria, count_converging(orders, criteria, above));
    return extended.verdict == Verdict::pass ? extended : judged;
  }
  // With no size of the solution to go by, a floor is round-off only after ten decades of
  // convergence at a steady order. One far above the design order is a blow-up that fades.
  const double largest = std::ranges::max(orders.levels, {}, &Level::error).error;
  Orders floored = judge_first(orders, criteria, count_above(orders.levels, 1e-10 * largest));
  const bool steady_throughout =
      std::abs(floored.least_squares - floored.observed) <= 2 * criteria.tolerance;
  const bool plausible = floored.observed <= criteria.expected.value_or(10) + 1;
  return floored.verdict == Verdict::pass && steady_throughout && plausible ? floored : judged;
}

bool passed(Verdict verdict) {
  return verdict == Verdict::pass || verdict == Verdict::exact;
}

std::string_view name_of(Verdict verdict) {
  constexpr std::array names{"pass", "exact", "fail", "inconclusive"};
  return names.at(static_cast<std::size_t>(verdict));
}

std::string_view name_of(Behaviour behaviour) {
  constexpr std::array names{"asymptotic",  "coarse start", "round-off", "stagnation",
                             "oscillation", "divergence",   "unsettled"};
  return names.at(static_cast<std::size_t>(behaviour));
}

}  // namespace radverify
