#include "solver/closures/langevin.hpp"

#include <Eigen/LU>
#include <numbers>

namespace radverify {
namespace {

/// (coth R - 1/R) / R, by Lambert's continued fraction, which does not cancel at small R.
double langevin_over_argument(double r) {
  double tail = 0;
  for (int odd = 101; odd > 3; odd -= 2) tail = r * r / (odd + tail);
  return 1 / (3 + tail);
}

double exact_langevin_ratio(double f) {
  // The Langevin function is concave, so Newton's method rises to the root from below.
  double r = 3 * f;
  for (int iteration = 0; iteration < 12; ++iteration) {
    const double ratio = langevin_over_argument(r);
    r += (f - r * ratio) / (1 - r * r * ratio * ratio - 2 * ratio);
  }
  return langevin_over_argument(r);
}

}  // namespace

LangevinRatio::LangevinRatio() {
  constexpr int size = terms;
  const Eigen::VectorXd y =
      (Eigen::ArrayXd::LinSpaced(size, 0.5, size - 0.5) * (std::numbers::pi / size)).cos();
  Eigen::MatrixXd powers = Eigen::MatrixXd::Ones(size, size);
  for (int term = 1; term < size; ++term) powers.col(term) = powers.col(term - 1).cwiseProduct(y);
  const Eigen::PartialPivLU<Eigen::MatrixXd> interpolation(powers);
  for (std::size_t piece = 0; piece < pieces; ++piece) {
    Eigen::VectorXd values(size);
    for (int i = 0; i < size; ++i) {
      values[i] = exact_langevin_ratio(std::lerp(edges[piece], edges[piece + 1], (1 + y[i]) / 2));
    }
    Eigen::Map<Eigen::VectorXd>(coefficients_[piece].data(), size) = interpolation.solve(values);
  }
}

}  // namespace radverify
