// Holds a method to its order in a unit test. Here the method is a step for dE/dt = -E.
#include <cmath>
#include <radverify/gtest.hpp>
#include <vector>

namespace {

template <class Step>
std::vector<radverify::Level> errors_at_time_one(Step step) {
  std::vector<radverify::Level> levels;
  for (const int steps : {20, 30, 50, 80}) {
    const double h = 1.0 / steps;
    double energy = 1;
    for (int i = 0; i < steps; ++i) energy = step(energy, h);
    levels.push_back({.h = h, .error = std::abs(energy - std::exp(-1.0))});
  }
  return levels;
}

TEST(Absorption, CrankNicolsonIsOfSecondOrder) {
  const auto step = [](double energy, double h) { return energy * (2 - h) / (2 + h); };
  EXPECT_TRUE(radverify::converges_at_order(errors_at_time_one(step), 2));
}

TEST(Absorption, BackwardEulerIsNot) {
  const auto step = [](double energy, double h) { return energy / (1 + h); };
  EXPECT_TRUE(radverify::converges_at_order(errors_at_time_one(step), 1));
  EXPECT_FALSE(radverify::converges_at_order(errors_at_time_one(step), 2));
}

}  // namespace
