// The dual of the grey Bose-Einstein entropy problem: find the polynomial q(mu) > 0 of degree N
// whose distribution q^-4 has given moments u. It minimises  integral(q^-3) / 3 + u(q).
//
// The Hessian is the Gram matrix of the weight q^-5. Near a beam it is singular to round-off in
// any fixed basis, so each Newton step works in the polynomials orthogonal for that weight, where
// it is diagonal.
#pragma once

#include <array>
#include <span>

#include "solver/closures/realizability.hpp"

namespace radverify {

/// The angular quadrature of the entropy closures.
struct EntropyQuadrature {
  static constexpr int size = 64;
  alignas(64) std::array<double, size> mu;
  alignas(64) std::array<double, size> weight;
  alignas(64) std::array<std::array<double, size>, max_entropy_order + 1> legendre;
};

const EntropyQuadrature& entropy_quadrature();

/// The sum of term(i) over the quadrature, in an order that suits vector lanes.
template <class Real, class Term>
Real sum_over_angles(const Term& term) {
  constexpr int half = EntropyQuadrature::size / 2;
  alignas(64) std::array<Real, half> partial;
  for (int i = 0; i < half; ++i) partial[i] = term(i) + term(i + half);
  for (int i = 0; i < 8; ++i) {
    partial[i] = (partial[i] + partial[i + 8]) + (partial[i + 16] + partial[i + 24]);
  }
  for (int i = 0; i < 4; ++i) partial[i] = partial[i] + partial[i + 4];
  return (partial[0] + partial[2]) + (partial[1] + partial[3]);
}

/// The monic polynomials that are orthogonal for the weight q^-5, by Stieltjes' procedure.
template <class Real>
struct EntropyBasis {
  /// polynomial[k][l] is the coefficient of P_l in the polynomial of degree k, for l <= k.
  std::array<MomentArray<Real>, max_moment_count> polynomial;
  MomentArray<Real> squared_norm;

  /// Builds degrees 0 to `top` from the Legendre coefficients of q; norms stop one short.
  /// False if q is not positive at every angle.
  bool build(const EntropyQuadrature& rule, std::span<const Real> q, int top) {
    constexpr int size = EntropyQuadrature::size;
    // Values of the last two polynomials, and the weight.
    alignas(64) std::array<Real, size> current;
    alignas(64) std::array<Real, size> previous;
    alignas(64) std::array<Real, size> weight;
    weight.fill(q[0]);
    for (std::size_t l = 1; l < q.size(); ++l) {
      const Real coefficient = q[l];
      for (int i = 0; i < size; ++i) weight[i] = weight[i] + coefficient * rule.legendre[l][i];
    }
    const auto negative = [&](int i) { return Real(0) < weight[i] ? 0.0 : 1.0; };
    if (sum_over_angles<double>(negative) > 0) return false;
    for (int i = 0; i < size; ++i) {
      const Real square = weight[i] * weight[i];
      weight[i] = rule.weight[i] / (square * square * weight[i]);
      current[i] = 1;
      previous[i] = 0;
    }
    polynomial[0][0] = 1;
    for (int k = 0; k < top; ++k) {
      const auto mass = [&](int i) { return weight[i] * current[i] * current[i]; };
      squared_norm[k] = sum_over_angles<Real>(mass);
      const Real centre =
          sum_over_angles<Real>([&](int i) { return mass(i) * rule.mu[i]; }) / squared_norm[k];
      const Real spread = k == 0 ? Real(0) : squared_norm[k] / squared_norm[k - 1];
      for (int i = 0; i < size; ++i) {
        const Real next = (rule.mu[i] - centre) * current[i] - spread * previous[i];
        previous[i] = current[i];
        current[i] = next;
      }
      extend(k, centre, spread);
    }
    return true;
  }

  /// The moments' value on the polynomial of degree k.
  [[nodiscard]] Real applied(int k, std::span<const Real> moments) const {
    Real sum = 0;
    for (int l = 0; l <= k; ++l) sum = sum + polynomial[k][l] * moments[l];
    return sum;
  }

  /// The gradient of u_target with respect to u_0..u_order: the projection of P_target.
  [[nodiscard]] MomentArray<Real> gradient(int target, int order) const {
    MomentArray<Real> rest{};
    rest[target] = 1;
    for (int k = target; k > order; --k) {
      const Real share = rest[k] / power_in_legendre[k][k];
      for (int l = 0; l < k; ++l) rest[l] = rest[l] - share * polynomial[k][l];
    }
    return rest;
  }

 private:
  /// mu P_l = shares[l][0] P_{l-1} + shares[l][1] P_{l+1}.
  static constexpr auto shares = [] {
    std::array<std::array<double, 2>, max_moment_count> table{};
    for (int l = 0; l < max_moment_count; ++l) table[l] = {lower_share(l), upper_share(l)};
    return table;
  }();

  /// polynomial[k + 1] = (mu - centre) polynomial[k] - spread polynomial[k - 1].
  void extend(int k, const Real& centre, const Real& spread) {
    for (int l = 0; l <= k + 1; ++l) {
      Real value = l > 0 ? shares[l - 1][1] * polynomial[k][l - 1] : Real(0);
      if (l <= k) value = value - centre * polynomial[k][l];
      if (l < k) {
        value = value + shares[l + 1][0] * polynomial[k][l + 1] - spread * polynomial[k - 1][l];
      }
      polynomial[k + 1][l] = value;
    }
  }
};

/// What is kept of one point's last solve.
struct EntropyStart {
  MomentArray<double> q{};  ///< all 0 before the first solve
  int level = 0;            ///< of regularisation
};

struct EntropySolve {
  int top = 0;           ///< the degree that the basis is built to
  double tolerance = 0;  ///< on the relative change of q
  int iterations = 0;    ///< for each level of regularisation
};

/// Finds q for moments with u_0 = 1, starting from `start`, and leaves its basis in `basis`.
/// Moments at or past the edge of the realizable set are mixed with an isotropic part, which grows
/// until Newton's method converges. Returns whether that was needed.
bool solve_entropy_dual(std::span<const double> moments, const EntropySolve& solve,
                        EntropyStart& start, EntropyBasis<double>& basis);

}  // namespace radverify
