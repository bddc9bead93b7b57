// Symmetric positive definite tridiagonal systems, solved in place without allocating.
// coupling[i] joins unknowns i and i + 1. The solution replaces `load`; `diagonal` is destroyed.
#pragma once

namespace radverify {

void solve_tridiagonal(int size, double* diagonal, const double* coupling, double* load);

/// coupling[size - 1] joins the last unknown to the first. `scratch` has `size` entries.
void solve_cyclic(int size, double* diagonal, const double* coupling, double* load,
                  double* scratch);

}  // namespace radverify
