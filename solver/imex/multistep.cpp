#include "solver/imex/multistep.hpp"

#include <algorithm>

#include "solver/dg/rows.hpp"

namespace radverify {

MultistepWeights multistep_weights(std::span<const double> ages) {
  MultistepWeights weights{.order = static_cast<int>(ages.size())};
  // Both sets come from Lagrange's polynomials: one evaluated, one differentiated at the new time.
  double inverse_gamma = 0;
  for (const double age : ages) inverse_gamma += 1 / age;
  weights.gamma = 1 / inverse_gamma;
  for (int j = 0; j < weights.order; ++j) {
    weights.ahead[j] = 1;
    for (int i = 0; i < weights.order; ++i) {
      if (i != j) weights.ahead[j] *= ages[i] / (ages[i] - ages[j]);
    }
    weights.past[j] = weights.gamma * weights.ahead[j] / ages[j];
  }
  make_sum_exactly_one(weights.past);
  return weights;
}

double multistep_courant_number(int degree, int order) {
  // The spectrum of the space operator reaches to -(k + 1)(k + 2) c / h, and the explicit part of
  // each stepper is stable on the real axis up to these values.
  constexpr std::array<double, max_multistep_order> reach{2, 4.0 / 3, 20.0 / 21, 32.0 / 45, 0.5505};
  constexpr double margin = 0.8;
  const double courant = margin * reach[order - 1] / ((degree + 1) * (degree + 2));
  // The two lowest orders amplify undamped waves a little, which only a low degree damps enough.
  const double weak_growth = degree < order ? 1 : (order == 1 ? 0.05 : 0.5);
  return courant * weak_growth;
}

}  // namespace radverify
