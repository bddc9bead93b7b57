// Eight numbers at once, for kernels that the compiler does not vectorise well by itself.
#pragma once

#include <cstddef>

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
  /// `values` must be aligned as a Pack is.
  static Pack from(const double* values) {
    const auto* halves = reinterpret_cast<const Half*>(values);
    return {{halves[0], halves[1]}};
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
  friend Pack smaller(const Pack& a, const Pack& b) {
    return {{a.lane.low < b.lane.low ? a.lane.low : b.lane.low,
             a.lane.high < b.lane.high ? a.lane.high : b.lane.high}};
  }
  void operator+=(const Pack& other) { lane.low += other.lane.low, lane.high += other.lane.high; }
  void operator-=(const Pack& other) { lane.low -= other.lane.low, lane.high -= other.lane.high; }

  [[nodiscard]] double sum() const {
    const Half half = lane.low + lane.high;
    return (half[0] + half[2]) + (half[1] + half[3]);
  }
  [[nodiscard]] double least() const {
    const Half half = lane.low < lane.high ? lane.low : lane.high;
    return smaller(smaller(half[0], half[2]), smaller(half[1], half[3]));
  }
};

}  // namespace radverify
