#include "solver/closures/entropy_dual.hpp"

#include <cmath>
#include <numbers>

#include "solver/common/basis.hpp"
#include "solver/common/lanes.hpp"

namespace radverify {
namespace {

/// Shares of the isotropic distribution. The last makes the problem trivial.
constexpr std::array isotropic_shares{0.0, 1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 1e-1, 1.0};

/// The isotropic distribution of unit energy density is q^-4 = 1/2.
MomentArray<double> isotropic_polynomial() {
  return {std::sqrt(std::numbers::sqrt2)};
}

/// Newton's method. A step is halved until q stays positive and the objective does not rise.
/// By homogeneity the best multiple of q is known at once, which leaves q's shape to be found.
bool newton(const EntropyQuadrature& rule, std::span<const double> u, const EntropySolve& solve,
            EntropyState& state) {
  const int count = static_cast<int>(u.size());
  const bool resumes = state.q[0] != 0;
  MomentArray<double>& q = state.q = resumes ? state.iterate : isotropic_polynomial();
  EntropyBasis<double>& basis = state.basis;
  MomentArray<double> accepted = q;
  MomentArray<double> step{};
  double lowest = HUGE_VAL;
  bool nearly_done = false;
  for (int iteration = 0; iteration < solve.iterations; ++iteration) {
    // In the orthogonal basis q = sum c_k p_k, and q^-4 has the moments c_k |p_k|^2.
    MomentArray<double> c = q;
    double energy = 0;  // integral of q^-3
    double paired = 0;  // u(q)
    state.iterate = q;
    const bool positive =
        (resumes && iteration == 0) || basis.build(rule, {q.data(), u.size()}, solve.top);
    for (int k = count - 1; positive && k >= 0; --k) {
      paired += q[k] * u[k];
      c[k] /= power_in_legendre[k][k];
      for (int l = 0; l < k; ++l) c[l] -= c[k] * basis.polynomial[k][l];
      energy += c[k] * c[k] * basis.squared_norm[k];
    }
    if (positive && !(paired > 0)) return false;  // proof that no distribution has these moments
    const double objective = energy * paired * paired * paired;
    if (!positive || !(objective <= lowest * (1 + 1e-9))) {
      for (int l = 0; l < count; ++l) q[l] = accepted[l] + (step[l] /= 2);
      continue;
    }
    lowest = objective;
    const double excess = energy / paired;
    const double rescale = std::sqrt(std::sqrt(excess));
    double change = 0;
    step = {};
    for (int k = 0; k < count; ++k) {
      const double residual = c[k] - excess * basis.applied(k, u) / basis.squared_norm[k];
      change += residual * residual * basis.squared_norm[k];
      for (int l = 0; l <= k; ++l) step[l] += rescale * residual / 4 * basis.polynomial[k][l];
    }
    for (int l = 0; l < count; ++l) {
      accepted[l] = rescale * q[l];
      q[l] = accepted[l] + step[l];
    }
    // After a change of 1e-6 the next is 1e-12, or round-off, which near a beam is more.
    const double relative_change = std::sqrt(change / energy) / 4;
    if (relative_change <= solve.tolerance || nearly_done) return true;
    nearly_done = relative_change < 1e-6;
  }
  return false;
}

}  // namespace

const EntropyQuadrature& entropy_quadrature() {
  // Gauss points mapped by mu = sin(pi y / 2) crowd at the ends, where beams peak.
  static const EntropyQuadrature quadrature = [] {
    EntropyQuadrature rule{};
    const Quadrature gauss = gauss_legendre(EntropyQuadrature::size);
    for (int i = 0; i < EntropyQuadrature::size; ++i) {
      const double angle = std::numbers::pi / 2 * gauss.points[i];
      rule.mu[i] = std::sin(angle);
      rule.weight[i] = gauss.weights[i] * std::numbers::pi / 2 * std::cos(angle);
      for (int l = 0; l <= max_entropy_order; ++l) rule.legendre[l][i] = legendre(l, rule.mu[i]);
    }
    return rule;
  }();
  return quadrature;
}

bool solve_entropy_dual(std::span<const double> moments, const EntropySolve& solve,
                        EntropyState& state) {
  // Go down a level once the moments have about as much room as the last mixing gave them.
  while (state.level > 0 && is_realizable(moments, -isotropic_shares[state.level] / 8)) {
    --state.level;
  }
  if (state.level == 0 && !is_realizable(moments, -1e-13)) state.level = 1;
  const EntropyQuadrature& rule = entropy_quadrature();
  vectorised([&] {
    for (;; ++state.level) {
      const bool last = state.level + 1 == std::ssize(isotropic_shares);
      MomentArray<double> mixed{1};
      for (std::size_t l = 1; !last && l < moments.size(); ++l) {
        mixed[l] = (1 - isotropic_shares[state.level]) * moments[l];
      }
      if (last) state.q = {};
      if (newton(rule, {mixed.data(), moments.size()}, solve, state) || last) return;
      state.q = {};
    }
  });
  return state.level > 0;
}

}  // namespace radverify
