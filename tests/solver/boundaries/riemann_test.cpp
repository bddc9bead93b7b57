#include "solver/boundaries/riemann.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>

namespace radverify {
namespace {

TEST(RiemannSolver, IsConsistent) {
  for (const char* model : {"m1", "kershaw", "minerbo", "levermore-pomraning"}) {
    const auto closure = find_closure(model);
    const RiemannSolver solver(*closure);
    for (const double f : {-0.99, -0.3, 0.0, 0.5, 0.9}) {
      const RiemannState state = solver.solve({2, 2 * f}, {2, 2 * f});
      EXPECT_NEAR(state.flux, 2 * f, 1e-14);
      EXPECT_NEAR(state.pressure, closure->at(std::array<Dual, 2>{2, 2 * f}).flux.value, 1e-14);
    }
  }
}

TEST(RiemannSolver, MatchesTheUltrarelativisticGasThatM1Is) {
  // A gas of rest pressure p and speed v has E = p (3 + v^2) / (1 - v^2) and F = 4 p v / (1 - v^2).
  const auto closure = find_closure("m1");
  const RiemannSolver solver(*closure);
  // At rest beside a vacuum it reaches v = 1/sqrt 3, keeping atanh v + (sqrt 3 / 4) log p.
  const double sound = 1 / std::sqrt(3.0);
  const double p = std::exp(-4 * sound * std::atanh(sound)) / 3;
  EXPECT_NEAR(solver.solve({1, 0}, {0, 0}).flux, 6 * p * sound, 1e-5);
  EXPECT_NEAR(solver.solve({0, 0}, {1, 0}).flux, -6 * p * sound, 1e-5);
  // Two streams stop behind shocks: F^2 = (E* - E)(E*/3 - P).
  const double stopped = solver.solve({1, 0.9}, {1, -0.9}).energy;
  EXPECT_NEAR((stopped - 1) * (stopped / 3 - 0.83133572759055551), 0.81, 1e-12);
}

}  // namespace
}  // namespace radverify
