// The second and third moments of the M1 distribution in three dimensions, over c, in any number
// type. They are written in the vector g = gamma n of the ansatz (1 + g . Omega)^-4 instead of the
// unit vector n, so that nothing is singular at F = 0.
#pragma once

#include <algorithm>
#include <array>

#include "solver/closures/m1_coefficients.hpp"

namespace radverify {

inline double kronecker(int i, int j) {
  return i == j ? 1 : 0;
}

template <class Real>
class M1Tensors {
 public:
  /// `flux` is F / c.
  M1Tensors(const Real& energy, const std::array<Real, 3>& flux) : energy_(energy) {
    const Real f_squared = (flux[0] / energy) * (flux[0] / energy) +
                           (flux[1] / energy) * (flux[1] / energy) +
                           (flux[2] / energy) * (flux[2] / energy);
    const Real factor = -3 / (2 + sqrt(4 - 3 * f_squared));
    for (int i = 0; i < 3; ++i) g_[i] = factor * (flux[i] / energy);
    square_ = factor * factor * f_squared;
  }

  /// (E/2) [(1 - chi_2) Id + (3 chi_2 - 1) n n].
  [[nodiscard]] Real pressure(int i, int j) const {
    return energy_ / (3 + square_) *
           ((1 - square_) * kronecker(i, j) + 4 * (g_[std::min(i, j)] * g_[std::max(i, j)]));
  }

  /// (3E/2) (chi_1 - chi_3) Id v n + (E/2) (5 chi_3 - 3 chi_1) n n n. The paper prints 3/2 for
  /// both terms; with it the entry along n would not be chi_3 E.
  [[nodiscard]] Real third_moment(int i, int j, int k) const {
    // Only the series is used near 0, where the root's derivative is infinite.
    const Real tail = atanh_tail(sqrt(where(square_ < Real(0.01), Real(0.01), square_)), square_);
    const Real gap = 1 - square_;
    // chi_1 = -4 gamma / (3 + gamma^2), and chi_1 - chi_3 = -gamma across / (3 + gamma^2).
    const Real across = gap * (1 + square_ + 3 * gap * gap * tail);
    // along = (8 - 5 across) / gamma^2, with the constant term of the tail cancelled by hand.
    const Real rest = where(square_ < Real(0.2025), odd_reciprocal_series<22>(7, square_),
                            (tail - 0.2) / square_);
    const Real along =
        5 * square_ + 3 * (3 - 3 * square_ + square_ * square_) - 15 * gap * gap * gap * rest;
    const Real mixed = kronecker(i, j) * g_[k] + kronecker(j, k) * g_[i] + kronecker(k, i) * g_[j];
    return -energy_ / (2 * (3 + square_)) * (across * mixed + along * g_[i] * g_[j] * g_[k]);
  }

 private:
  Real energy_;
  std::array<Real, 3> g_;
  Real square_;
};

}  // namespace radverify
