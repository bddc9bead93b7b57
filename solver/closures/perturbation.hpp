// The perturbation of Frank, Hauck and Olbrant as one operation on any slab closure.
#pragma once

#include <span>

#include "solver/closures/closure.hpp"

namespace radverify {

/// From the gradients J of u_{N+1} and K of u_{N+2} with respect to u_0..u_N, writes the diffusion
/// coefficients and returns the convection coefficient. u_{N+1} gains
///   [G (i_{N+1} - sum J_k i_k) - (d flux_{N+1}/dx - sum J_k d flux_k/dx)] / sigma_t,
/// where i_k, the moments of an isotropic distribution, vanish but for i_0 = 1.
template <class Real>
Real perturb(std::span<const Real> j, std::span<const Real> k, std::span<Real> diffusion) {
  const int n = static_cast<int>(j.size()) - 1;
  for (int m = 0; m <= n; ++m) {
    Real rate = upper_share(n + 1) * k[m] - upper_share(n) * j[n] * j[m];
    if (m > 0) rate = rate - upper_share(m - 1) * j[m - 1];
    rate = m < n ? rate - lower_share(m + 1) * j[m + 1] : rate + lower_share(n + 1);
    diffusion[m] = upper_share(n) * rate;
  }
  return -upper_share(n) * j[0];
}

}  // namespace radverify
