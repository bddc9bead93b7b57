// With <.> the integral over mu, moments u_k = <P_k psi> and the last flux <w psi>, w = mu P_N,
// whose gradient in the moments is J, the perturbation adds to that flux
//
//   [G (<w> - sum J_k <P_k>) / 2 - d/dx (<mu w psi> - sum J_k <mu P_k psi>)] / sigma_t,
//
// with J held fixed. In a sphere each <mu p psi> there gains (2 <mu p psi> - <(1 - mu^2) p' psi>) /
// r beside its derivative. Derivatives along the family come from its shape parameters and its
// scale.
#include "mms/ansatz.hpp"

#include <Eigen/LU>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <numbers>

namespace radverify {
namespace {

class AnsatzIntegrals {
 public:
  /// Gauss panels in the polar angle, whose points crowd where an ansatz peaks: at mu = -1 and 1.
  explicit AnsatzIntegrals(const Closure& closure) : closure_(closure), n_(closure.order) {
    using Rule = boost::math::quadrature::gauss<double, 20>;
    const int panels = 12 + n_ / 3;
    const double half_width = std::numbers::pi / (2 * panels);
    for (int panel = 0; panel < panels; ++panel) {
      for (std::size_t i = 0; i < 2 * Rule::abscissa().size(); ++i) {
        const double y = Rule::abscissa()[i / 2] * (i % 2 == 0 ? 1 : -1);
        const double angle = (2 * panel + 1 + y) * half_width;
        directions_.push_back(std::cos(angle));
        weights_.push_back(Rule::weights()[i / 2] * half_width * std::sin(angle));
      }
    }
    directions_.insert(directions_.end(), {-1.0, 1.0});
    for (const double mu : directions_) {
      Eigen::VectorXd& row = tests_.emplace_back(2 * n_ + 3);
      for (int k = 0; k <= n_; ++k) row[k] = boost::math::legendre_p(k, mu);
      for (int k = 0; k <= n_ + 1; ++k) row[n_ + 1 + k] = mu * row[k <= n_ ? k : 2 * n_ + 1];
    }
  }

  /// <P_k psi> for k = 0..N, then <mu P_k psi>, then <mu w psi>.
  [[nodiscard]] Eigen::VectorXd of(const Ansatz& psi) const {
    const std::size_t count = weights_.size();
    Eigen::VectorXd sums = psi.backward_beam * tests_[count] + psi.forward_beam * tests_[count + 1];
    for (std::size_t i = 0; psi.density && i < count; ++i) {
      sums += weights_[i] * psi.density(directions_[i]) * tests_[i];
    }
    return sums;
  }

  /// The derivative in one shape parameter, by central differences of sixth order.
  [[nodiscard]] Eigen::VectorXd slope(std::span<const double> shape, int parameter) const {
    double room = 1;
    for (const double value : shape) room -= std::abs(value);
    const double step = 1e-3 * room;
    std::vector<double> moved(shape.begin(), shape.end());
    Eigen::VectorXd sum = Eigen::VectorXd::Zero(2 * n_ + 3);
    for (const auto& [steps, weight] : {std::pair(1, 45), {2, -9}, {3, 1}}) {
      for (const int side : {-1, 1}) {
        moved[parameter] = shape[parameter] + side * steps * step;
        sum += side * weight / (60 * step) * of(closure_.ansatz(moved));
      }
    }
    return sum;
  }

 private:
  const Closure& closure_;
  int n_;
  std::vector<double> directions_;
  std::vector<double> weights_;
  std::vector<Eigen::VectorXd> tests_;  ///< the functions of `of`, at each direction
};

std::vector<double> as_vector(const Eigen::VectorXd& values) {
  return {values.begin(), values.end()};
}

}  // namespace

ClosureState integrate_ansatz(const Closure& closure, std::span<const double> shape,
                              double energy) {
  const int count = closure.order + 1;
  const int flux = 2 * count - 1;
  const AnsatzIntegrals integrals(closure);
  const Eigen::VectorXd values = integrals.of(closure.ansatz(shape));
  // Row p: how every integral changes along direction p of the family.
  Eigen::MatrixXd changes(count, values.size());
  changes.row(0) = values;
  for (int p = 1; p < count; ++p) changes.row(p) = integrals.slope(shape, p - 1);
  const Eigen::PartialPivLU<Eigen::MatrixXd> moments(changes.leftCols(count));
  const Eigen::VectorXd j = moments.solve(Eigen::VectorXd(changes.col(flux)));
  Eigen::VectorXd streaming = changes.col(flux + 1);
  for (int k = 0; k < count; ++k) streaming -= j[k] * changes.col(count + k);
  // (1 - mu^2) P_k' = k (P_{k-1} - mu P_k), and w' = P_N + mu P_N'.
  const int n = closure.order;
  double turning = (n + 3) * values[flux + 1] - values[n] - (n > 0 ? n * values[flux - 1] : 0);
  for (int k = 0; k < count; ++k) {
    turning -= j[k] * ((k + 2) * values[count + k] - (k > 0 ? k * values[k - 1] : 0));
  }
  const Eigen::VectorXd isotropic = integrals.of({.density = [](double) { return 0.5; }});

  const double scale = energy / values[0];
  return {.moments = as_vector(scale * values.head(count)),
          .closing = {.flux = scale * values[flux],
                      .convection = isotropic[flux] - j.dot(isotropic.head(count)),
                      .diffusion = as_vector(moments.solve(streaming))},
          .flux_gradient = as_vector(j),
          .turning = scale * turning};
}

}  // namespace radverify
