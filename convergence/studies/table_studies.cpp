#include "convergence/studies/table_studies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "convergence/orders/rounding.hpp"
#include "input/error_tables.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// Orders this near each other, relative to their size, count as steady, as in `extrapolate`.
constexpr double steady_order_share = 0.1;

Study study_of(const MeshSeries& series, const OrderCriteria& criteria) {
  std::vector<double> rounding = series.rounding;
  for (std::size_t i = 0; i < rounding.size(); ++i) {
    // An error that is entered at the wrong h is off by as much as it changes over that distance.
    rounding[i] += criteria.expected.value_or(2) * series.rounding_of_h[i] * series.levels[i].error;
  }
  RoundedOrders judged = judge_rounded(series.levels, rounding, criteria);
  if (judged.missing_digits > 0) {
    judged.orders.reason +=
        fmt::format(" Print the table with {} more digit{}.", judged.missing_digits,
                    judged.missing_digits > 1 ? "s" : "");
  }
  return {.expected = criteria.expected,
          .orders = std::move(judged.orders),
          .round_off = criteria.round_off,
          .column = series.name};
}

Extrapolation extrapolate_from(const std::vector<Level>& levels, std::size_t first,
                               double round_off, double design_order) {
  const Level* three = &levels[first];
  return extrapolate("value", {three[0].h, three[1].h, three[2].h},
                     {three[0].error, three[1].error, three[2].error}, round_off, design_order);
}

void explain_no_limit(MeshLimit& result, const Precision& precision) {
  const std::string& trend = result.extrapolation.trend;
  result.verdict = trend == "diverging" ? Verdict::fail : Verdict::inconclusive;
  if (trend == "round-off") {
    result.reason = "The two finest values agree to their last digits, so they show no order.";
    if (!precision.exact()) result.reason += " " + precision.advice("value", 3);
  } else if (trend == "oscillating") {
    result.reason = "The three finest values rise and fall, so they have no Richardson limit.";
  } else {
    result.reason = "The values move no less from mesh to mesh, so they show no limit.";
  }
}

void explain_limit(MeshLimit& result, const OrderCriteria& criteria, bool steady) {
  const Extrapolation& e = result.extrapolation;
  result.reason = fmt::format(
      "The values converge at order {:.2f} to {:.10g}. By the GCI, with a safety factor of {}, the "
      "finest is off by {:.2e} at most.",
      e.order, e.limit, safety_factor(steady), result.band);
  if (!criteria.expected) {
    if (result.orders.size() > 1) return;
    result.notes.emplace_back(
        "Three values cannot show that their order is steady, and the band counts on it. Give a "
        "fourth, or the scheme's order with --expect.");
    return;
  }
  const double excess = e.order - *criteria.expected;
  // Three values always fit some order, so one that is too high proves as little as one too low.
  result.verdict = excess < -criteria.tolerance  ? Verdict::fail
                   : excess > criteria.tolerance ? Verdict::inconclusive
                                                 : Verdict::pass;
  if (result.orders.size() > 1 && result.verdict == Verdict::pass &&
      !(std::abs(result.orders.rbegin()[1] - e.order) <= 2.5 * criteria.tolerance)) {
    result.verdict = Verdict::inconclusive;
    result.reason += " The coarser values have another order.";
  }
  result.reason += fmt::format(" Order {:g} is expected.", *criteria.expected);
}

}  // namespace

Refinement judge_table(const std::string& path, const FileFormat& format,
                       const OrderCriteria& criteria) {
  const MeshTables tables = read_error_tables(read_table_text(path, format.held), format.columns);
  Refinement result{.model = tables.source, .notes = tables.notes};
  try {
    for (const MeshSeries& series : tables.series)
      result.studies.push_back(study_of(series, criteria));
  } catch (const InputError& error) {
    throw InputError(tables.source + ": " + error.what());
  }
  return result;
}

MeshLimit extrapolate_table(const std::string& path, const FileFormat& format,
                            const OrderCriteria& criteria) {
  const MeshTables table = read_value_table(read_table_text(path, format.held), format.columns);
  const MeshSeries& series = table.series.front();
  MeshLimit result{.source = table.source, .levels = series.levels, .notes = table.notes};
  std::vector<Level>& levels = result.levels;
  std::ranges::sort(levels, std::greater<>(), &Level::h);
  if (levels.size() < 3 || !(levels.back().h > 0) ||
      std::ranges::adjacent_find(levels, {}, &Level::h) != levels.end()) {
    throw InputError(table.source + ": a limit needs three rows or more, each with its own h > 0");
  }
  const double finest = levels.back().error;
  const double rounding = series.precision.rounding(finest);
  const double round_off = 2 * rounding + round_off_in(Field::energy, 1, std::abs(finest), 0);
  for (std::size_t i = 0; i + 2 < levels.size(); ++i) {
    result.extrapolation = extrapolate_from(levels, i, round_off, 1);
    result.orders.push_back(result.extrapolation.order);
  }
  const double order = result.orders.back();
  if (std::isnan(order)) {
    explain_no_limit(result, series.precision);
    return result;
  }
  // The order that the band may count on: the scheme's, or else that of the coarser values.
  const double trusted =
      criteria.expected.value_or(result.orders.rbegin()[levels.size() > 3 ? 1 : 0]);
  const bool steady = std::abs(order - trusted) <= steady_order_share * trusted;
  const double change = finest - levels.rbegin()[1].error;
  result.band = grid_convergence_index(change, levels.rbegin()[1].h / levels.back().h,
                                       std::fmin(order, trusted), steady);
  result.extrapolation.gci = result.band / std::abs(finest);
  explain_limit(result, criteria, steady);
  if (std::abs(change) < clear_of_rounding * rounding) {
    if (result.verdict) result.verdict = Verdict::inconclusive;
    result.notes.push_back("Rounding blurs the order. " + series.precision.advice("value", 2));
  }
  return result;
}

}  // namespace radverify
