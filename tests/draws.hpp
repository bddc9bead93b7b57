// Seeded random numbers. The standard's distributions differ between libraries; these do not.
#pragma once

#include <cmath>
#include <cstddef>
#include <random>

namespace radverify {

class Draws {
 public:
  explicit Draws(unsigned seed) : random_(seed) {}

  /// In [0, 1).
  double uniform() { return static_cast<double>(random_()) / 0x1p32; }
  double between(double low, double high) { return std::lerp(low, high, uniform()); }
  double power_of_ten(double low, double high) { return std::pow(10, between(low, high)); }
  std::size_t index(std::size_t count) { return random_() % count; }

 private:
  std::mt19937 random_;
};

}  // namespace radverify
