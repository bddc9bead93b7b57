#include "convergence/studies/contest.hpp"

#include <algorithm>

namespace radverify {
namespace {

/// Errors agree if they differ by at most this share of the larger, or by at most this much of the
/// solution. Nobody would choose a closure for less.
constexpr double agreeing_share = 0.05;
constexpr double agreeing_gap = 1e-3;

}  // namespace

Decision Contest::decision() const {
  if (decided()) return Decision::winner;
  return largest_gap() <= std::max(agreeing_share * worse_error, agreeing_gap)
             ? Decision::agree
             : Decision::cannot_tell;
}

Contest contest(const FieldError& first, const FieldError& second) {
  const FieldError& better = second.relative() < first.relative() ? second : first;
  const FieldError& worse = &better == &first ? second : first;
  // Two models that solve the same equations differ by round-off, which must not decide.
  constexpr double round_off = 1e-12;
  const double least = better.relative_uncertainty() + worse.relative_uncertainty() + round_off;
  return {first.time,
          first.field,
          better.model,
          worse.model,
          better.relative(),
          worse.relative(),
          better.discretisation_error + worse.discretisation_error + least,
          least,
          BoundaryFlux::automatic,
          better.apart.contains(worse.model) ? better.apart.at(worse.model) : Sample::unknown};
}

Contest closest_contest(std::vector<FieldError> errors) {
  std::ranges::stable_sort(errors, {}, [](const FieldError& e) { return e.relative(); });
  Contest closest = contest(errors.at(0), errors.at(1));
  for (std::size_t i = 2; i < errors.size(); ++i) {
    Contest other = contest(errors[0], errors[i]);
    if (other.decision() > closest.decision()) closest = std::move(other);
  }
  return closest;
}

Ranking rank(std::span<const Contest> contests) {
  Ranking ranking{.contest = *std::ranges::max_element(contests, {}, [](const Contest& each) {
                    return std::pair(each.decision(), each.margin - each.gap());
                  })};
  ranking.decision = ranking.contest.decision();
  const auto differ = [](const Contest& a, const Contest& b) {
    if (std::max(a.decision(), b.decision()) == Decision::cannot_tell) return false;
    return a.decision() != b.decision() || (a.decided() && a.better != b.better);
  };
  for (const Contest& a : contests) {
    for (const Contest& b : contests) {
      if (differ(a, b)) ranking.decision = Decision::depends_on_boundary;
    }
  }
  return ranking;
}

}  // namespace radverify
