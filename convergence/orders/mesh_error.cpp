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

/// Of the lasting part of a difference, beside the safety factor on all of it.
constexpr double lasting_factor = 0.75;

/// The differences that are still to come, if they keep their ratio; but at least `least`.
double sum_of_rest(double coarse_difference, double fine_difference, double least) {
  if (std::isnan(coarse_difference + fine_difference + least)) return NAN;
  if (fine_difference == 0) return 0;
  const double ratio = std::min(fine_difference / coarse_difference, slowest_ratio);
  return std::max(safety_factor(true) * fine_difference * ratio / (1 - ratio), least);
}

}  // namespace

bool differences_shrink(double coarse_difference, double fine_difference) {
  return fine_difference <= slowest_ratio * coarse_difference && std::isfinite(coarse_difference);
}

double estimate_mesh_error(double coarse_difference, double fine_difference) {
  return sum_of_rest(coarse_difference, fine_difference, least_factor * fine_difference);
}

double estimate_mesh_error(double coarse_difference, double fine_difference, double lasting) {
  return sum_of_rest(coarse_difference, fine_difference,
                     safety_factor(true) * fine_difference + lasting_factor * lasting);
}

}  // namespace radverify
