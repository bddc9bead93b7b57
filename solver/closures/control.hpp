// The control parameter delta, which keeps a correction y within the closure's bounds.
#pragma once

#include <cmath>

#include "solver/closures/closure.hpp"
#include "solver/common/lanes.hpp"

namespace radverify {

struct Controlled {
  double delta = 1;       ///< the controlled correction is delta y
  double saturation = 0;  ///< delta |y| over the bound, in [0, 1]
  double bound = 0;       ///< the magnitude of the bound on y's side
};

/// Free of branches and of overflow, also where the bound or y is 0.
template <Control Kind>
Controlled control(double y, double lower, double upper) {
  if constexpr (Kind == Control::none) {
    return {.bound = HUGE_VAL};
  } else {
    const double bound = larger(y < 0 ? -lower : upper, 1e-290);
    const double inverse = 1 / larger(std::abs(y), bound);
    const double room = bound * inverse;
    const double push = std::abs(y) * inverse;
    if constexpr (Kind == Control::clamp) return {std::abs(y) > bound ? room : 1, push, bound};
    const double norm = 1 / std::sqrt(room * room + push * push);
    return {room * norm, push * norm, bound};
  }
}

/// Calls `body` with `kind` as a std::integral_constant.
template <class Body>
void with_control(Control kind, const Body& body) {
  with_constant<0, 2>(static_cast<int>(kind), [&](auto index) {
    body(std::integral_constant<Control, static_cast<Control>(index())>());
  });
}

}  // namespace radverify
