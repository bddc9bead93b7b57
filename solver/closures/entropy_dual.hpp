// The dual of the grey Bose-Einstein entropy problem: find the polynomial q(mu) > 0 of degree N
// whose distribution q^-4 has given moments u. It minimises  integral(q^-3) / 3 + u(q).
//
// The Hessian is the Gram matrix of the weight q^-5. Near a beam it is singular to round-off in
// any fixed basis, so each Newton step works in the polynomials orthogonal for that weight, where
// it is diagonal.
#pragma once

#include <array>
#include <span>
#include <utility>

#include "solver/closures/realizability.hpp"
#include "solver/common/pack.hpp"

namespace radverify {

/// The angular quadrature of the entropy closures.
struct EntropyQuadrature {
  static constexpr int size = 64;
  alignas(64) std::array<double, size> mu;
  alignas(64) std::array<double, size> weight;
  alignas(64) std::array<std::array<double, size>, max_entropy_order + 1> legendre;
};

const EntropyQuadrature& entropy_quadrature();

/// The values at as many angles as one operation takes.
template <class Real>
struct AngleBlock {
  using Values = Real;
  static constexpr int width = 1;
  static Real of(const Real& value) { return value; }
  static Real from(const double* values) { return *values; }
  static Real sum(const Real& values) { return values; }
};

template <>
struct AngleBlock<double> {
  using Values = Pack;
  static constexpr int width = lane_count;
  static Pack of(double value) { return Pack::of(value); }
  static Pack from(const double* values) { return Pack::from(values); }
  static double sum(const Pack& values) { return values.sum(); }
};

/// The monic polynomials that are orthogonal for the weight q^-5, by Stieltjes' procedure.
template <class Real>
struct EntropyBasis {
  /// polynomial[k][l] is the coefficient of P_l in the polynomial of degree k, for l <= k.
  std::array<MomentArray<Real>, max_moment_count> polynomial;
  MomentArray<Real> squared_norm;

  /// Builds degrees 0 to `top` from the Legendre coefficients of q; norms stop one short.
  /// False if q is not positive at every angle, which only plain numbers are checked for.
  bool build(const EntropyQuadrature& rule, std::span<const Real> q, int top) {
    using Block = AngleBlock<Real>;
    using Values = typename Block::Values;
    constexpr int blocks = EntropyQuadrature::size / Block::width;
    // The weight, and the values of the last two polynomials.
    std::array<Values, blocks> weight;
    std::array<std::array<Values, blocks>, 2> last_two;
    Values* current = last_two[0].data();
    Values* previous = last_two[1].data();
    // The sums of the weight times the square of `current`, and times mu too.
    Values mass = Block::of(0);
    Values moment = mass;
    [[maybe_unused]] Values least = Block::of(1);
#pragma GCC unroll 1
    for (int b = 0; b < blocks; ++b) {
      const int first = b * Block::width;
      Values value = q[0] * Block::from(&rule.legendre[0][first]);
      for (std::size_t l = 1; l < q.size(); ++l) {
        value = value + q[l] * Block::from(&rule.legendre[l][first]);
      }
      if constexpr (Block::width > 1) least = smaller(least, value);
      const Values square = value * value;
      weight[b] = Block::from(&rule.weight[first]) / (square * square * value);
      current[b] = Block::of(1);
      previous[b] = Block::of(0);
      mass = mass + weight[b];
      moment = moment + weight[b] * Block::from(&rule.mu[first]);
    }
    if constexpr (Block::width > 1) {
      if (!(least.least() > 0)) return false;
    }
    polynomial[0][0] = 1;
    for (int k = 0;; ++k) {
      squared_norm[k] = Block::sum(mass);
      const Real centre = Block::sum(moment) / squared_norm[k];
      const Real spread = k == 0 ? Real(0) : squared_norm[k] / squared_norm[k - 1];
      extend(k, centre, spread);
      if (k + 1 == top) return true;
      mass = moment = Block::of(0);
      const Values shift = Block::of(centre);
#pragma GCC unroll 1
      for (int b = 0; b < blocks; ++b) {
        const Values mu = Block::from(&rule.mu[b * Block::width]);
        previous[b] = (mu - shift) * current[b] - spread * previous[b];
        const Values term = weight[b] * previous[b] * previous[b];
        mass = mass + term;
        moment = moment + term * mu;
      }
      std::swap(current, previous);
    }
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

/// One point's last solve, from which its next one starts.
struct EntropyState {
  MomentArray<double> q{};  ///< all 0 before the first solve
  int level = 0;            ///< of regularisation
  /// Newton's last iterate before q, and its basis. The next solve's first step needs no new one.
  MomentArray<double> iterate{};
  EntropyBasis<double> basis{};
};

struct EntropySolve {
  int top = 0;           ///< the degree that the basis is built to
  double tolerance = 0;  ///< on the relative change of q
  int iterations = 0;    ///< for each level of regularisation
};

/// Finds q for moments with u_0 = 1, starting from `state`, which only one `solve` may use.
/// Moments at or past the edge of the realizable set are mixed with an isotropic part, which grows
/// until Newton's method converges. Returns whether that was needed.
bool solve_entropy_dual(std::span<const double> moments, const EntropySolve& solve,
                        EntropyState& state);

}  // namespace radverify
