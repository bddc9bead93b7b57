// The coefficients of M1 and PM1 (Frank, Hauck and Olbrant), in forms that keep their digits
// over all of |f| <= 1.
#pragma once

#include <bit>
#include <cstdint>
#include <numbers>
#include <type_traits>

#include "solver/closures/closure.hpp"

namespace radverify {

struct M1 {
  /// (1 + 3 gamma^2) / (3 + gamma^2), in terms of f.
  template <class Real>
  [[nodiscard]] Real eddington_factor(const Real& f) const {
    return (5 - 2 * sqrt(4 - 3 * f * f)) * (1.0 / 3);
  }
};

/// (1 + gamma mu)^-4, with gamma the only shape parameter.
Ansatz m1_ansatz(std::span<const double> shape);

HalfRange m1_counterflow(double f);

/// The gamma whose ansatz has the reduced flux f.
template <class Real>
Real m1_gamma(const Real& f) {
  return -3 * f / (2 + sqrt(4 - 3 * f * f));
}

/// The sum of power^m / (first + Step m) for m in [0, Terms): with Step = 2, a tail of atanh's
/// series. Its even and odd terms are summed apart, since Horner's one chain leaves a core idle.
template <int Terms, int Step = 2, class Real>
Real odd_reciprocal_series(int first, const Real& power) {
  if constexpr (Terms == 1) {
    return Real(1.0 / first);
  } else {
    const Real square = power * power;
    return odd_reciprocal_series<(Terms + 1) / 2, 2 * Step>(first, square) +
           power * odd_reciprocal_series<Terms / 2, 2 * Step>(first + Step, square);
  }
}

/// log(x) for positive normal x, without a call or a branch, so that loops over it vectorise.
inline double inline_log(double x) {
  // x = 2^k m with m in [1/sqrt 2, sqrt 2), and log m = 2 atanh((m - 1) / (m + 1)).
  constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
  constexpr auto root_half = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
  const auto bits = std::bit_cast<std::uint64_t>(x);
  const std::uint64_t biased_k = (bits + (one - root_half)) >> 52;
  const auto m = std::bit_cast<double>(bits - (biased_k << 52) + one);
  const double k =
      std::bit_cast<double>(biased_k | std::bit_cast<std::uint64_t>(0x1p52)) - (0x1p52 + 1023);
  const double s = (m - 1) / (m + 1);
  return k * std::numbers::ln2 + 2 * s * odd_reciprocal_series<11>(1, s * s);
}

/// (atanh gamma - gamma - gamma^3 / 3) / gamma^5, given gamma and its square. The difference
/// cancels for small gamma, where the series is used. The branch that is not taken stays finite.
template <class Real>
Real atanh_tail(const Real& gamma, const Real& square) {
  const auto small = abs(gamma) < Real(0.45);
  // No clamp to a constant, for which the compiler would make a copy of all that follows.
  const Real size = where(small, 0.5 + square, abs(gamma));
  const Real odds = (1 + size) / (abs(1 - size) + 1e-16);
  Real log_odds;
  if constexpr (std::is_same_v<Real, double>) {
    log_odds = inline_log(odds);
  } else {
    log_odds = log(odds);
  }
  const Real cube = size * size * size;
  return where(small, odd_reciprocal_series<22>(5, square),
               (0.5 * log_odds - size - cube * (1.0 / 3)) / (cube * size * size));
}

template <class Real>
struct Pm1Coefficients {
  Real eta;
  Real energy_diffusion;  ///< D_E
  Real flux_diffusion;    ///< D_F
};

template <class Real>
Pm1Coefficients<Real> pm1_coefficients(const Real& gamma) {
  const Real square = gamma * gamma;

  const Real tail = atanh_tail(gamma, square);
  // The paper's bracket is gamma^5 (2 (3 - gamma^2) tail - 2/3).
  const Real inverse = 1 / (3 - square);
  const Real ratio = (1 - square) * inverse;
  const Real common = 3 * ratio * ratio * ((3 - square) * tail - 1.0 / 3);
  return {.eta = (8.0 / 3) * square * inverse,
          .energy_diffusion = gamma * (square + 5) * common,
          .flux_diffusion = 3 * (square + 1) * common};
}

}  // namespace radverify
