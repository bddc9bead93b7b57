#include "convergence/orders/mesh_error.hpp"

#include <algorithm>
#include <cmath>

#include "convergence/orders/richardson.hpp"

namespace radverify {
namespace {

/// Of two consecutive differences, at order 1/4.
constexpr double slowest_ratio = 0.84;

/// However fast the differences fall, the error may be this many times the finer one. A shock may
/// be all that is left of it, and its error varies with where in a cell it stands.
constexpr double least_factor = 1.7;

/// The same for the lasting part of a difference alone.
constexpr double least_lasting_factor = 2;

/// The differences that are still to come if they keep their ratio, over the finer one.
double series_factor(double coarse_difference, double fine_difference) {
  if (std::isnan(coarse_difference + fine_difference)) return NAN;
  if (fine_difference == 0) return 0;
  const double ratio = std::min(fine_difference / coarse_difference, slowest_ratio);
  return safety_factor(true) * ratio / (1 - ratio);
}

}  // namespace

bool differences_shrink(double coarse_difference, double fine_difference) {
  return fine_difference <= slowest_ratio * coarse_difference && std::isfinite(coarse_difference);
}

double estimate_mesh_error(double coarse_difference, double fine_difference) {
  return fine_difference *
         std::max(series_factor(coarse_difference, fine_difference), least_factor);
}

double estimate_mesh_error(double coarse_difference, double fine_difference, double lasting) {
  return least_factor * std::max(fine_difference - lasting, 0.0) +
         lasting *
             std::max(series_factor(coarse_difference, fine_difference), least_lasting_factor);
}

}  // namespace radverify
