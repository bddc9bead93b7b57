#include "convergence/orders/mesh_error.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include "convergence/orders/richardson.hpp"

namespace radverify {
namespace {

/// Of two consecutive differences, at order 1/4.
constexpr double slowest_ratio = 0.84;

/// However fast the differences fall, the error may be this many times the finer one. A shock may
/// be all that is left of it, and its error varies with where in a cell it stands.
constexpr double least_factor = 1.7;

/// A thick medium has no waves, and there F and its error are far below those of c E.
constexpr double largest_raise = 3;

}  // namespace

bool differences_shrink(double coarse_difference, double fine_difference) {
  return fine_difference <= slowest_ratio * coarse_difference && std::isfinite(coarse_difference);
}

double estimate_mesh_error(double coarse_difference, double fine_difference) {
  if (std::isnan(coarse_difference + fine_difference)) return NAN;
  if (fine_difference == 0) return 0;
  const double ratio = std::min(fine_difference / coarse_difference, slowest_ratio);
  // The differences that are still to come, if they keep this ratio.
  const double series = ratio / (1 - ratio);
  return fine_difference * std::max(safety_factor(true) * series, least_factor);
}

double flux_mesh_error(double estimate, double energy_difference) {
  if (std::isnan(estimate + energy_difference)) return NAN;
  return std::clamp(energy_difference * std::numbers::inv_sqrt3, estimate,
                    largest_raise * estimate);
}

}  // namespace radverify
