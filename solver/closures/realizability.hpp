// Which Legendre moments belong to a non-negative distribution on [-1, 1].
//
// Moments up to order n are realizable when two Hankel matrices of the power moments are positive
// (Hausdorff's conditions). Their last pivots say how far the last moment may fall and rise.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "radverify/numbers.hpp"
#include "solver/closures/families.hpp"

namespace radverify {

/// Enough for u_0..u_{N+2} of the largest entropy closure.
inline constexpr int max_moment_count = max_entropy_order + 3;

template <class Real>
using MomentArray = std::array<Real, max_moment_count>;

/// mu^n is the sum over l of power_in_legendre[n][l] P_l(mu).
inline constexpr auto power_in_legendre = [] {
  std::array<MomentArray<double>, max_moment_count> table{};
  table[0][0] = 1;
  for (int n = 1; n < max_moment_count; ++n) {
    for (int l = 0; l < n; ++l) {
      table[n][l + 1] += table[n - 1][l] * (l + 1) / (2 * l + 1);
      if (l > 0) table[n][l - 1] += table[n - 1][l] * l / (2 * l + 1);
    }
  }
  return table;
}();

/// The last pivot of the matrix with entries row[i + j], by Chebyshev's algorithm; -1 if an earlier
/// pivot is not positive.
template <class Real>
Real last_hankel_pivot(MomentArray<Real> row, int size) {
  MomentArray<Real> above{};  // the previous row over its pivot
  for (int k = 0; k + 1 < size; ++k) {
    const Real pivot = row[k];
    if (!(Real(0) < pivot)) return -1;
    const Real inverse = 1 / pivot;
    const Real centre = row[k + 1] * inverse - above[k];
    for (int l = k + 1; l < 2 * size - 2 - k; ++l) {
      const Real next = row[l + 1] - centre * row[l] - pivot * above[l];
      above[l] = row[l] * inverse;
      row[l] = next;
    }
  }
  return row[size - 1];
}

template <class Real>
struct MomentRoom {
  Real below;
  Real above;
};

/// How far the last of at least two moments may fall and rise and stay realizable.
/// Both are positive exactly when the moments are strictly realizable.
template <class Real>
MomentRoom<Real> room_of_last_moment(std::span<const Real> moments) {
  const int n = static_cast<int>(moments.size()) - 1;
  MomentArray<Real> powers{};
  for (int k = 0; k <= n; ++k) {
    for (int l = k % 2; l <= k; l += 2) {
      powers[k] = powers[k] + power_in_legendre[k][l] * moments[l];
    }
  }
  // The weights are 1 + mu and 1 - mu for odd n, and 1 and 1 - mu^2 for even n.
  const bool odd = n % 2 == 1;
  MomentArray<Real> low = powers;
  MomentArray<Real> high{};
  for (int k = 0; k < n; ++k) {
    if (odd) low[k] = powers[k] + powers[k + 1];
    high[k] = powers[k] - powers[k + (odd ? 1 : 2)];
  }
  return {last_hankel_pivot(low, n / 2 + 1) / power_in_legendre[n][n],
          last_hankel_pivot(high, (n + 1) / 2) / power_in_legendre[n][n]};
}

/// Whether the moments are strictly realizable once `isotropic` is added to the energy density.
inline bool is_realizable(std::span<const double> moments, double isotropic) {
  if (moments.size() == 1) return moments[0] + isotropic > 0;
  MomentArray<double> shifted{};
  std::ranges::copy(moments, shifted.begin());
  shifted[0] += isotropic;
  const auto room = room_of_last_moment<double>({shifted.data(), moments.size()});
  return room.below > 0 && room.above > 0;
}

}  // namespace radverify
