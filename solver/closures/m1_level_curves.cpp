#include "solver/closures/m1_level_curves.hpp"

#include <cmath>

#include "solver/closures/eddington_closure.hpp"
#include "solver/closures/m1_coefficients.hpp"
#include "solver/common/lanes.hpp"

namespace radverify {
namespace {

/// Keeps r^6 a normal number. The slopes reach their limits, 0 and 1, long before.
constexpr double extreme_odds = 1e30;

/// To 4%, by a third of the bits. Shifts stand in for the division, which no vector unit has.
double rough_cube_root(double x) {
  const auto bits = std::bit_cast<std::uint64_t>(x);
  std::uint64_t third = (bits >> 2) + (bits >> 4);
  third += third >> 4;
  third += third >> 8;
  third += third >> 16;
  return std::bit_cast<double>(third + std::bit_cast<std::uint64_t>(0.9664) / 3 * 2);
}

/// The r at which r^2 (3 + 4 r) is `level`, to five digits.
double odds_at(double level) {
  const double target =
      clamped(level, 1 / (extreme_odds * extreme_odds), extreme_odds * extreme_odds);
  double r = smaller(std::sqrt(target * (1.0 / 3)), rough_cube_root(target / 4));
  unrolled<3>([&](int) { r -= (r * r * (3 + 4 * r) - target) / (r * (6 + 12 * r)); });
  return r;
}

}  // namespace

void m1_level_chords(const ChordBatch& batch) {
  for_each_lane(batch.size, [in = batch](int i) {
    const double energy = larger(in.energy[i], 1e-290);
    const double gamma = m1_gamma(reduced_flux(energy, in.flux[i]));
    const double r = gamma * gamma / larger(1 - gamma * gamma, 1e-16);
    const double level = r * r * (3 + 4 * r);
    const double a = odds_at(level * in.from[i] / energy);
    const double b = odds_at(level * in.to[i] / energy);
    // Differences of powers of a and b over a - b, as sums, so that nothing cancels.
    const double of_cubes = a * a + a * b + b * b;
    const double a4 = a * a * a * a;
    const double of_fifths = a4 + b * (a * a * a + b * of_cubes);
    const double of_sixths = a * a4 + b * of_fifths;
    const double roots = a * a * std::sqrt(a * (1 + a)) + b * b * std::sqrt(b * (1 + b));
    const double slope = 4 * (of_fifths + of_sixths) / (roots * (3 * (a + b) + 4 * of_cubes));
    in.slope[i] = gamma > 0 ? -slope : slope;
  });
}

}  // namespace radverify
