// Semi-implicit backward differences (SBDF) on uneven steps. For du/dt = explicit + implicit,
//
//   u_new = sum past[j] u_j + gamma (sum ahead[j] explicit_j + implicit(u_new)),
//
// where j = 0 is the latest state, and `ahead` extrapolates to the new time.
#pragma once

#include <array>
#include <span>

namespace radverify {

inline constexpr int max_multistep_order = 5;

struct MultistepWeights {
  int order = 0;
  double gamma = 0;
  std::array<double, max_multistep_order> past{};
  std::array<double, max_multistep_order> ahead{};
};

/// ages[j] is the time from state j to the new one. The order is the number of ages.
MultistepWeights multistep_weights(std::span<const double> ages);

/// The stable c dt / h for Lax-Friedrichs DG of a degree, with a stepper of an order.
double multistep_courant_number(int degree, int order);

}  // namespace radverify
