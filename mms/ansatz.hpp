// What a closure must be, by quadrature of its ansatz. Shares no code with the solver.
#pragma once

#include <span>
#include <vector>

#include "solver/closures/closure.hpp"

namespace radverify {

/// A state, and the closure there.
struct ClosureState {
  std::vector<double> moments;
  Closing<double> closing;
  std::vector<double> flux_gradient;  ///< with respect to the moments
  double turning = 0;                 ///< in a sphere, the correction gains -turning / (sigma_t r)
};

/// The closure at the member of its ansatz with this shape and energy density. The bounds on the
/// correction are no part of an ansatz, and are left 0.
ClosureState integrate_ansatz(const Closure& closure, std::span<const double> shape, double energy);

}  // namespace radverify
