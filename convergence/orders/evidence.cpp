#include "convergence/orders/evidence.hpp"

#include "convergence/orders/floor.hpp"

namespace radverify {
namespace {

/// The least ratio of the coarsest h to the finest that can show an order.
constexpr double least_span = 1.5;
/// A term that is two orders higher loses this factor against the leading one as h halves.
constexpr double fastest_fading = 4;

/// The order that one more halving of h would show, after a fall. A term of lower order, or a
/// floor, makes the order fall faster and faster; an order that settles moves less and less.
double next_order(const Evidence& e) {
  double change = e.last_change();
  if (e.pairwise.size() == 2) {
    // Two pairs show no trend in the change, and a small excess over the target fades by itself.
    const double fall = e.previous() - e.last();
    change *= 1 - std::clamp(e.previous() - e.target(), 0.0, std::min(e.tolerance, fall)) / fall;
  }
  double growth = change < 0 && e.last() < e.target() ? 2 : 1;
  if (e.pairwise.size() > 2) {
    const double ratio = change / e.change(e.pairwise.size() - 2);
    if (ratio > 0) growth = std::clamp(ratio, 0.5, 4.0);
  }
  return e.last() + growth * change;
}

/// True if a fall of the order is neither scatter nor a term of higher order that fades.
bool falls_away(const Evidence& e) {
  if (!e.expected) return e.last_change() < 0 && next_order(e) < e.lowest() - e.tolerance / 2;
  const double excess = e.last() - *e.expected;
  if (excess >= -e.blur()) {
    const double halvings = std::log2(e.levels.rbegin()[2].h / e.levels.back().h) / 2;
    const double fading = std::pow(fastest_fading, halvings);
    const double fall = e.previous() - e.last();
    return fall > 2 * e.blur() && excess + fall - fading * excess > (fading - 1) * e.blur();
  }
  // A shortfall beyond scatter must not be growing, over the last pair or the last two.
  const bool falls = e.last_change() < 0 && next_order(e) < e.lowest();
  return falls || (e.pairwise.size() > 2 && 2 * e.last() - e.pairwise.rbegin()[2] < e.lowest());
}

/// True if the expected term, less the floor that the two levels before it show, gives the finest
/// error with the other sign.
bool crosses_zero(const Evidence& e) {
  constexpr double agreement = 0.25;  // scatter is magnified where terms cancel
  const std::span<const Level, 3> last = e.levels.last<3>();
  const auto term = [&](std::size_t i) { return std::pow(last[i].h / last[1].h, e.target()); };
  const double size = (last[0].error - last[1].error) / (term(0) - 1);
  const double predicted = last[1].error - size * (1 - term(2));
  return std::abs(predicted + last[2].error) <= agreement * last[2].error;
}

/// Where two parts of the error cancel, it dips, and the order climbs faster and faster on the way.
/// With a limiter the order climbs too, but slows down.
bool parts_cancel(const Evidence& e) {
  constexpr double quickening = 1.75;  // a term that is one order lower doubles, less scatter
  const std::size_t pairs = e.pairwise.size();
  const double change_before = pairs > 2 ? e.change(pairs - 2) : 0;
  if (e.expected && change_before > e.tolerance && crosses_zero(e)) return true;
  const double excess = e.last() - e.target();
  const double climb =
      e.last() - std::ranges::min(e.pairwise.last(std::min<std::size_t>(pairs, 3)));
  if (!(climb > e.tolerance / 2 && excess > e.tolerance)) return false;
  return excess >= quickening * (e.previous() - e.target()) ||
         e.last_change() >= quickening * change_before;
}

}  // namespace

std::optional<Finding> find_doubt(const Evidence& e) {
  const auto doubt = [&](const char* what) {
    return Finding{Behaviour::unsettled, Verdict::inconclusive,
                   fmt::format("The order goes from {:.2f} to {:.2f}{}: {}. Refine further.",
                               e.previous(), e.last(), e.wanted(), what)};
  };
  const double change = e.last_change();
  if (falls_away(e)) return doubt("at this rate it will fall short");
  if (parts_cancel(e)) return doubt("it overshoots, as when parts of the error cancel");
  if (!(std::abs(change) <= 2.5 * e.tolerance)) return doubt("it has not settled");
  if (e.levels.front().h < least_span * e.levels.back().h) {
    return doubt("the levels lie too close together to show an order");
  }
  return std::nullopt;
}

std::optional<Finding> judge_floor(const Evidence& e) {
  const std::optional<Floor> floor = find_floor(e.levels);
  if (!floor) return std::nullopt;
  const double share = floor->error / e.levels.back().error;
  // Scatter moves a lone fit far. It is no match for an order that has come to rest as expected.
  const double excess = e.last() - e.target();
  if (e.expected && !floor->confirmed && excess >= -e.blur() && excess <= e.tolerance) {
    return std::nullopt;
  }
  const bool fails = floor->confirmed && share >= 0.5;
  return Finding{fails ? Behaviour::stagnation : Behaviour::unsettled,
                 fails ? Verdict::fail : Verdict::inconclusive,
                 fmt::format("The order goes from {:.2f} to {:.2f}{}: the errors head for a floor "
                             "of {:.2e}, not for 0.{}",
                             e.previous(), e.last(), e.wanted(), floor->error,
                             fails ? "" : " Refine further.")};
}

}  // namespace radverify
