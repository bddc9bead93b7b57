#include "convergence/orders/richardson.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace radverify {
namespace {

constexpr double lowest_order = 0.05;
constexpr double highest_order = 20;

}  // namespace

double order_of_differences(const std::array<double, 3>& h, double coarse, double fine,
                            double alignment) {
  // The ratio of the differences grows with p, so bisection finds it.
  double low = lowest_order;
  double high = highest_order;
  for (int halving = 0; halving < 60; ++halving) {
    const double p = (low + high) / 2;
    const double ratio =
        (std::pow(h[0] / h[1], p) - alignment) / (1 - alignment * std::pow(h[2] / h[1], p));
    (ratio * fine < coarse ? low : high) = p;
  }
  return low;
}

double grid_convergence_index(double difference, double ratio, double order, bool steady) {
  return safety_factor(steady) * std::abs(difference) / (std::pow(ratio, order) - 1);
}

Extrapolation extrapolate(std::string quantity, const std::array<double, 3>& h,
                          const std::array<double, 3>& values, double round_off,
                          double design_order) {
  Extrapolation result{.quantity = std::move(quantity), .value = values[2]};
  const double coarse = values[1] - values[0];
  const double fine = values[2] - values[1];
  const double order = order_of_differences(h, std::abs(coarse), std::abs(fine));
  if (std::abs(fine) <= round_off) {
    result.trend = "round-off";
  } else if (std::signbit(coarse) != std::signbit(fine)) {
    result.trend = "oscillating";
  } else if (order == lowest_order) {
    result.trend = "diverging";
  } else {
    const double ratio = h[1] / h[2];
    const bool steady = std::abs(order - design_order) <= 0.1 * design_order;
    result.trend = "monotone";
    result.order = order;
    result.limit = values[2] + fine / (std::pow(ratio, order) - 1);
    result.gci = grid_convergence_index(fine, ratio, std::min(order, design_order), steady) /
                 std::abs(values[2]);
  }
  return result;
}

}  // namespace radverify
