#include "convergence/orders/verdict.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "convergence/orders/evidence.hpp"

namespace radverify {
namespace {

/// Errors that fall or grow at less than this order have levelled off.
constexpr double flat_order = 0.25;

/// How often the errors turn from falling to rising, or back, over the last five levels.
int count_turns(const Evidence& e) {
  int turns = 0;
  for (std::size_t i = std::max<std::size_t>(e.levels.size(), 5) - 3; i < e.levels.size(); ++i) {
    const bool falls = e.levels[i].error < e.levels[i - 1].error;
    const bool fell = e.levels[i - 1].error < e.levels[i - 2].error;
    turns += falls != fell ? 1 : 0;
  }
  return turns;
}

/// At a shock the error falls in stairs, as the shock's place in its cell changes. Once it has
/// stalled and gone on, another stall does not show that it has stopped.
std::optional<Finding> find_stairs(const Evidence& e) {
  bool stalled_before = false;
  for (std::size_t i = 1; i + 2 < e.pairwise.size(); ++i) {
    stalled_before |= e.pairwise[i] < std::min(e.pairwise[i - 1], e.pairwise[i + 1]) / 2;
  }
  const bool stalls_now = e.last() > -0.5 && e.last() < 0.5 && e.observed >= 0.5;
  if (e.expected || !stalled_before || !stalls_now) return std::nullopt;
  return Finding{Behaviour::oscillation, Verdict::inconclusive,
                 fmt::format("The error falls in stairs, as at a shock: at order {:.2f} over the "
                             "finest levels, but by {:.2f} in the last pair.",
                             e.observed, e.last())};
}

std::optional<Finding> find_no_convergence(const Evidence& e) {
  const Level& finest = e.levels.back();
  const Level& before = e.levels[e.levels.size() - 2];
  const double flat = std::min(flat_order, e.expected.value_or(1) / 2);
  if (std::abs(e.last()) < flat) {
    return Finding{Behaviour::stagnation, Verdict::fail,
                   fmt::format("The error levels off at {:.2e}, above round-off: part of it does "
                               "not depend on the resolution.",
                               finest.error)};
  }
  const bool falls_twice = e.pairwise.size() > 1 && e.last() > 0 && e.previous() > 0;
  const bool no_gain =
      e.pairwise.size() > 1 && e.last() > 0 && finest.error >= e.levels.rbegin()[2].error;
  if (no_gain || (!falls_twice && count_turns(e) >= 2)) {
    return Finding{Behaviour::oscillation, Verdict::fail,
                   "The error falls and rises by turns, so it has no order."};
  }
  if (finest.error > before.error) {
    return Finding{Behaviour::divergence, Verdict::fail,
                   fmt::format("The error grows from {:.2e} at {} to {:.2e} at {}.", before.error,
                               describe(before), finest.error, describe(finest))};
  }
  return std::nullopt;
}

Finding judge_one_pair(const Evidence& e) {
  const bool low = e.expected && e.last() < *e.expected - e.tolerance;
  return {Behaviour::unsettled, low ? Verdict::fail : Verdict::inconclusive,
          fmt::format("The one pair of errors gives order {:.2f}{}; it takes another level to show "
                      "that the order is steady.",
                      e.last(), e.wanted())};
}

Finding judge_low_order(const Evidence& e) {
  const double change = e.last_change();
  if (change < -e.tolerance) {
    // With nothing expected, a fall to a lower order may be the problem's own: a shock, say.
    const bool fails = e.expected || e.last() < std::min(std::ranges::max(e.pairwise) / 2, 1.0);
    return {fails ? Behaviour::stagnation : Behaviour::unsettled,
            fails ? Verdict::fail : Verdict::inconclusive,
            fmt::format("The order falls from {:.2f} to {:.2f}{}: a floor, or a term of lower "
                        "order, is taking over.",
                        e.previous(), e.last(), e.wanted())};
  }
  if (change > e.tolerance || e.last() + 2 * change >= e.lowest()) {
    return {Behaviour::coarse_start, Verdict::inconclusive,
            fmt::format("The order goes from {:.2f} to {:.2f}{}: these levels are too coarse.",
                        e.previous(), e.last(), e.wanted())};
  }
  return {Behaviour::asymptotic, Verdict::fail,
          fmt::format("The error falls steadily, but at order {:.2f}{}.", e.observed, e.wanted())};
}

Finding judge_evidence(Evidence e, std::size_t steady_from) {
  if (auto finding = find_stairs(e)) return *finding;
  if (auto finding = find_no_convergence(e)) return *finding;
  if (e.pairwise.size() == 1) return judge_one_pair(e);
  // With nothing expected the claim is only that the error falls, so its order may wander more.
  if (!e.expected) e.tolerance *= std::max(e.previous(), 1.5);
  // A shortfall that halves from pair to pair is a term of higher order, which fades.
  const bool recovers = e.expected && 2 * e.last() - e.previous() >= *e.expected &&
                        e.previous() >= e.lowest() - e.tolerance;
  if (e.last() < e.lowest() || (e.observed < e.lowest() && !recovers)) return judge_low_order(e);
  if (auto finding = judge_floor(e)) return *finding;
  if (auto finding = find_doubt(e)) return *finding;
  std::string reason = fmt::format("The error falls at order {:.2f}{}", e.observed, e.wanted());
  const bool coarse_start = std::ranges::any_of(e.pairwise.first(steady_from), [&](double order) {
    return !(std::abs(order - e.observed) <= 2 * e.tolerance);
  });
  if (coarse_start) {
    reason += fmt::format("; levels before {} are too coarse to show it",
                          describe(e.levels[steady_from]));
  }
  return {coarse_start ? Behaviour::coarse_start : Behaviour::asymptotic, Verdict::pass,
          reason + "."};
}

}  // namespace

Finding find_behaviour(const Orders& orders, const OrderCriteria& criteria, std::size_t above,
                       std::size_t steady_from) {
  const std::size_t at_floor = orders.levels.size() - above;
  Finding finding{Behaviour::unsettled, Verdict::inconclusive,
                  "It takes three levels above round-off to show an order."};
  if (above >= 2) {
    finding = judge_evidence(
        {std::span(orders.levels).first(above), std::span(orders.pairwise).first(above - 1),
         orders.observed, criteria.expected, criteria.tolerance},
        steady_from);
  }
  if (at_floor == 0 || finding.verdict == Verdict::fail) return finding;
  const std::string from = describe(orders.levels[above]);
  if (finding.verdict == Verdict::pass) {
    return {Behaviour::round_off, Verdict::pass,
            fmt::format("{} It reaches round-off at {}.", finding.reason, from)};
  }
  // One tiny error proves nothing: it is what a solution measured against itself gives.
  if (at_floor == 1) return finding;
  if (above > 0 && criteria.round_off == 0) {
    return {Behaviour::unsettled, Verdict::inconclusive,
            fmt::format("The error drops to 0 at {} before it shows an order. Was it printed with "
                        "too few digits, or not computed?",
                        from)};
  }
  return {Behaviour::round_off, Verdict::exact,
          above == 0 ? "The error is round-off at every level."
                     : fmt::format("The error is round-off from {} on.", from)};
}

Verdict worst(std::span<const Verdict> verdicts) {
  for (const Verdict verdict :
       {Verdict::fail, Verdict::inconclusive, Verdict::pass, Verdict::exact}) {
    if (std::ranges::find(verdicts, verdict) != verdicts.end()) return verdict;
  }
  return Verdict::inconclusive;
}

std::string describe(const Level& level) {
  return level.cells > 0 ? fmt::format("{} cells", level.cells)
                         : fmt::format("h = {:.4g}", level.h);
}

}  // namespace radverify
