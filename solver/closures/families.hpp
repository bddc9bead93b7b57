// Closures with any number of moments.
#pragma once

#include "solver/closures/closure.hpp"

namespace radverify {

inline constexpr int max_polynomial_order = 999;
inline constexpr int max_entropy_order = 6;

/// P_N, or its perturbation D_N.
Closure polynomial_closure(int order, bool perturbed);

/// M_N, or its perturbation PM_N, by a numerical solve even where N = 1.
Closure entropy_closure(int order, bool perturbed);

}  // namespace radverify
