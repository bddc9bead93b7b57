// What solutions on a series of meshes say of their own error.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "radverify/orders.hpp"

namespace radverify {

/// The order p of an error C h^p, from the differences between three solutions with decreasing
/// `h`: coarse to medium, and medium to fine. A difference is C (h1^p - alignment h2^p): alignment
/// is 1 where the errors have one shape, and 0 where their shapes are unrelated. The result lies
/// in [0.05, 20].
double order_of_differences(const std::array<double, 3>& h, double coarse, double fine,
                            double alignment = 1);

/// Roache's, for an error that is told from an order that is steady, or else assumed.
constexpr double safety_factor(bool steady) {
  return steady ? 1.25 : 3;
}

/// Roache's grid convergence index: a band for the error of the finer of two solutions, in the
/// units of their `difference`.
double grid_convergence_index(double difference, double ratio, double order, bool steady);

/// Richardson extrapolation of one number. All but `value` are NaN unless it converges
/// monotonically.
struct Extrapolation {
  std::string quantity;
  double value = 0;  ///< on the finest mesh
  double order = Orders::unknown;
  double limit = Orders::unknown;
  double gci = Orders::unknown;  ///< over |value|
  std::string trend;             ///< "monotone", "oscillating", "diverging" or "round-off"
};

/// Changes up to `round_off` count as none. The band uses no order above `design_order`, and
/// takes the order for steady where it lies within 10% of that.
Extrapolation extrapolate(std::string quantity, const std::array<double, 3>& h,
                          const std::array<double, 3>& values, double round_off,
                          double design_order);

}  // namespace radverify
