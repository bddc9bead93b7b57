#include "mms/angular.hpp"

#include <algorithm>
#include <cmath>

namespace radverify {
namespace {

bool has_angle(const Expression& e) {
  return e.depends_on(Variable::mu);
}

Expression weighted_sum(const Expression& integrand, const Quadrature& rule) {
  Expression sum = 0;
  double size = 0;
  for (std::size_t i = 0; i < rule.points.size(); ++i) {
    const Expression term = rule.weights[i] * substitute(integrand, Variable::mu, rule.points[i]);
    size += std::abs(term.constant().value_or(0));
    sum = sum + term;
  }
  // What symmetry or orthogonality cancels is zero, not round-off.
  return sum.constant() && std::abs(*sum.constant()) < 1e-14 * size ? 0 : sum;
}

/// Takes sums apart and factors without mu out, so that psi = g(x, t) h(mu) costs one term.
Expression integral(const Expression& f, const Quadrature& rule) {
  if (!has_angle(f)) return f * weighted_sum(1, rule);
  const std::span<const Expression> u = f.operands();
  switch (f.operation()) {
    case Operation::add:
      return integral(u[0], rule) + integral(u[1], rule);
    case Operation::subtract:
      return integral(u[0], rule) - integral(u[1], rule);
    case Operation::negate:
      return -integral(u[0], rule);
    case Operation::multiply:
      if (!has_angle(u[0])) return u[0] * integral(u[1], rule);
      if (!has_angle(u[1])) return integral(u[0], rule) * u[1];
      break;
    case Operation::divide:
      if (!has_angle(u[1])) return integral(u[0], rule) / u[1];
      break;
    default:
      break;
  }
  return weighted_sum(f, rule);
}

Expression flux_over_c(const Case& solution) {
  return solution.exact->flux ? solution.exact->flux->expression / solution.problem.c : 0;
}

}  // namespace

Quadrature double_gauss(int size) {
  const Quadrature half = gauss_legendre(size / 2);
  Quadrature rule;
  for (const double centre : {-0.5, 0.5}) {
    for (std::size_t i = 0; i < half.points.size(); ++i) {
      rule.points.push_back(centre + half.points[i] / 2);
      rule.weights.push_back(half.weights[i] / 2);
    }
  }
  return rule;
}

Expression angular_moment(const Expression& distribution, int l, const Quadrature& rule) {
  Quadrature weighted = rule;
  for (std::size_t i = 0; i < rule.points.size(); ++i) {
    weighted.weights[i] *= legendre(l, rule.points[i]);
  }
  return integral(distribution, weighted);
}

Expression exact_distribution(const Case& solution) {
  const ExactFormulas& exact = *solution.exact;
  if (exact.intensity) return exact.intensity->expression / solution.problem.c;
  return 0.5 * exact.energy->expression + 1.5 * flux_over_c(solution) * Variable::mu;
}

std::vector<Expression> exact_moments(const Case& solution, int order) {
  std::vector<Expression> moments;
  if (solution.exact->intensity) {
    const Quadrature rule = double_gauss(2 * (24 + order / 2));
    const Expression distribution = exact_distribution(solution);
    for (int l = 0; l <= order; ++l) moments.push_back(angular_moment(distribution, l, rule));
    return moments;
  }
  const Expression& energy = solution.exact->energy->expression;
  const Expression flux = flux_over_c(solution);
  const Expression f = where(0 < energy, flux / energy, 0);
  moments.push_back(energy);
  for (int l = 1; l <= order; ++l) moments.push_back(flux * pow(f, l - 1));
  return moments;
}

}  // namespace radverify
