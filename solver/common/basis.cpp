#include "solver/common/basis.hpp"

#include <algorithm>
#include <boost/math/special_functions/legendre.hpp>
#include <boost/math/tools/roots.hpp>

namespace radverify {

double legendre(int degree, double y) {
  return boost::math::legendre_p(degree, std::clamp(y, -1.0, 1.0));
}

double legendre_derivative(int degree, double y) {
  return degree == 0 ? 0 : boost::math::legendre_p_prime(degree, y);
}

void add_legendre_values(double y, double weight, std::span<double> sums) {
  double previous = 0;
  for (unsigned l = 0; l < sums.size(); ++l) {
    sums[l] += weight;
    previous = std::exchange(weight, boost::math::legendre_next(l, y, weight, previous));
  }
}

double legendre_series(std::span<const double> modes, double y) {
  double sum = 0;
  double previous = 0;
  double current = 1;
  for (unsigned l = 0; l < modes.size(); ++l) {
    sum += modes[l] * current;
    previous = std::exchange(current, boost::math::legendre_next(l, y, current, previous));
  }
  return sum;
}

Quadrature gauss_legendre(int size) {
  const std::vector<double> half = boost::math::legendre_p_zeros<double>(size);
  Quadrature rule;
  for (auto zero = half.rbegin(); zero != half.rend(); ++zero) {
    if (*zero > 0) rule.points.push_back(-*zero);
  }
  rule.points.insert(rule.points.end(), half.begin(), half.end());
  for (const double y : rule.points) {
    const double slope = legendre_derivative(size, std::abs(y));
    rule.weights.push_back(2 / ((1 - y) * (1 + y) * slope * slope));
  }
  return rule;
}

Quadrature gauss_lobatto(int size) {
  // The inner points are the extrema of P_{size-1}: one between each pair of its zeros.
  const int degree = size - 1;
  const std::vector<double> zeros = gauss_legendre(degree).points;
  Quadrature rule{std::vector<double>(size), {}};
  for (int i = 0; 2 * i < degree; ++i) {
    const auto slope = [degree](double y) { return legendre_derivative(degree, y); };
    rule.points[i] = i == 0
                         ? -1
                         : boost::math::tools::bisect(slope, zeros[i - 1], zeros[i],
                                                      boost::math::tools::eps_tolerance<double>())
                               .first;
    rule.points[degree - i] = -rule.points[i];
  }
  for (const double y : rule.points) {
    const double value = legendre(degree, std::abs(y));
    rule.weights.push_back(2 / (size * degree * value * value));
  }
  return rule;
}

}  // namespace radverify
