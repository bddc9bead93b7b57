#include "convergence/orders/floor.hpp"

#include <cmath>

#include "convergence/orders/richardson.hpp"

namespace radverify {
namespace {

/// On three levels, h + b h^2 feigns a floor of up to a quarter of the finest error.
constexpr double least_lone_share = 0.28;
/// A confirmed floor counts from here on: a reference may be off by a twentieth of the error.
constexpr double least_confirmed_share = 0.06;
/// A feigned floor falls with h from one fit to the next, by a factor of 1.4 even at order 1/2.
constexpr double floor_agreement = 0.1;

/// NaN unless the errors fall.
double limit_of(std::span<const Level, 3> levels) {
  const double coarse = levels[0].error - levels[1].error;
  const double fine = levels[1].error - levels[2].error;
  if (!(coarse > 0 && fine > 0)) return Orders::unknown;
  const double order = order_of_differences({levels[0].h, levels[1].h, levels[2].h}, coarse, fine);
  return levels[2].error - fine / (std::pow(levels[1].h / levels[2].h, order) - 1);
}

}  // namespace

std::optional<Floor> find_floor(std::span<const Level> levels) {
  const double floor = limit_of(levels.last<3>());
  const bool confirmed = levels.size() > 3 && std::abs(limit_of(levels.last<4>().first<3>()) -
                                                       floor) <= floor_agreement * floor;
  const double least_share = confirmed ? least_confirmed_share : least_lone_share;
  if (!(floor >= least_share * levels.back().error)) return std::nullopt;
  return Floor{floor, confirmed};
}

}  // namespace radverify
