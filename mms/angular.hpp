// Between a distribution in mu and its moments, as formulas.
#pragma once

#include <vector>

#include "input/case.hpp"
#include "solver/common/basis.hpp"

namespace radverify {

/// `size` / 2 Gauss points in each half range: the ordinates of S_N.
Quadrature double_gauss(int size);

/// The sum of weight * P_l(mu) * distribution over the rule.
Expression angular_moment(const Expression& distribution, int l, const Quadrature& rule);

/// psi / c: the case's own, or else the distribution that is linear in mu with its E and F.
Expression exact_distribution(const Case& solution);

/// Moments 0..order of the case's psi, or else E f^l with f = F / (c E): those of the
/// Henyey-Greenstein distribution, which is positive for every |f| < 1.
std::vector<Expression> exact_moments(const Case& solution, int order);

}  // namespace radverify
