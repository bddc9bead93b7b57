// Eight numbers at once, and small linear systems of them.
#pragma once

#include <array>

#include "solver/common/lanes.hpp"

namespace radverify {

struct alignas(lane_count * sizeof(double)) Pack {
  /// GCC moves a vector that is wider than the processor's through memory, ten times as slowly.
  using Half = double __attribute__((vector_size(lane_count / 2 * sizeof(double))));
  struct Lanes {
    Half low;
    Half high;

    double& operator[](std::size_t i) { return reinterpret_cast<double*>(this)[i]; }
    double operator[](std::size_t i) const { return reinterpret_cast<const double*>(this)[i]; }
  } lane;

  static Pack of(double value) {
    return {{Half{value, value, value, value}, Half{value, value, value, value}}};
  }

  friend Pack operator+(const Pack& a, const Pack& b) {
    return {{a.lane.low + b.lane.low, a.lane.high + b.lane.high}};
  }
  friend Pack operator-(const Pack& a, const Pack& b) {
    return {{a.lane.low - b.lane.low, a.lane.high - b.lane.high}};
  }
  friend Pack operator*(const Pack& a, const Pack& b) {
    return {{a.lane.low * b.lane.low, a.lane.high * b.lane.high}};
  }
  friend Pack operator/(const Pack& a, const Pack& b) {
    return {{a.lane.low / b.lane.low, a.lane.high / b.lane.high}};
  }
  friend Pack operator*(double a, const Pack& b) { return {{a * b.lane.low, a * b.lane.high}}; }
  void operator+=(const Pack& other) { lane.low += other.lane.low, lane.high += other.lane.high; }
  void operator-=(const Pack& other) { lane.low -= other.lane.low, lane.high -= other.lane.high; }

  [[nodiscard]] double sum() const {
    return ((lane[0] + lane[4]) + (lane[2] + lane[6])) +
           ((lane[1] + lane[5]) + (lane[3] + lane[7]));
  }
};

/// Solves [A | B] for A^-1 B, which replaces B. It does not pivot: upwind matrices have a positive
/// definite symmetric part.
template <std::size_t Size, std::size_t Columns>
void eliminate(std::array<std::array<Pack, Columns>, Size>& rows) {
#pragma GCC unroll 5
  for (std::size_t pivot = 0; pivot < Size; ++pivot) {
    const Pack inverse = Pack::of(1) / rows[pivot][pivot];
#pragma GCC unroll 13
    for (std::size_t j = pivot + 1; j < Columns; ++j) rows[pivot][j] = rows[pivot][j] * inverse;
#pragma GCC unroll 5
    for (std::size_t i = pivot + 1; i < Size; ++i) {
#pragma GCC unroll 13
      for (std::size_t j = pivot + 1; j < Columns; ++j)
        rows[i][j] -= rows[i][pivot] * rows[pivot][j];
    }
  }
#pragma GCC unroll 5
  for (std::size_t known = Size - 1; known > 0; --known) {
#pragma GCC unroll 5
    for (std::size_t i = 0; i < known; ++i) {
      for (std::size_t j = Size; j < Columns; ++j) rows[i][j] -= rows[i][known] * rows[known][j];
    }
  }
}

}  // namespace radverify
