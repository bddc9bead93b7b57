#pragma once

#include <array>
#include <cstddef>

#include "radverify/numbers.hpp"

namespace radverify {

/// f / R, where f = coth R - 1/R, for f in [0, 1]. There is no closed form, so it is interpolated
/// by a polynomial on each of a few pieces, to 1e-13.
class LangevinRatio {
 public:
  LangevinRatio();

  template <class Real>
  Real operator()(const Real& f) const {
    return from_piece<0>(f);
  }

 private:
  // Past the last edge R > 33, so coth R is 1 in double precision and R = 1 / (1 - f).
  static constexpr std::array edges{0.0, 0.35, 0.6, 0.75, 0.85, 0.92, 0.97};
  static constexpr std::size_t pieces = edges.size() - 1;
  static constexpr std::size_t terms = 18;

  template <std::size_t Piece, std::size_t Term, class Real>
  [[nodiscard]] Real horner(const Real& y) const {
    if constexpr (Term + 1 == terms) {
      return Real(coefficients_[Piece][Term]);
    } else {
      return coefficients_[Piece][Term] + y * horner<Piece, Term + 1>(y);
    }
  }

  template <std::size_t Piece, class Real>
  [[nodiscard]] Real from_piece(const Real& f) const {
    if constexpr (Piece == pieces) {
      return f * (1 - f);
    } else {
      constexpr double low = edges[Piece];
      constexpr double high = edges[Piece + 1];
      return where(f < Real(high), horner<Piece, 0>((f - (low + high) / 2) * (2 / (high - low))),
                   from_piece<Piece + 1>(f));
    }
  }

  /// Of the powers of y in [-1, 1] on each piece.
  std::array<std::array<double, terms>, pieces> coefficients_{};
};

}  // namespace radverify
