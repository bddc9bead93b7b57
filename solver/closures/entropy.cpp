// M_N and PM_N: grey Bose-Einstein entropy closures, with the ansatz (alpha . P(mu))^-4.
#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "solver/closures/entropy_dual.hpp"
#include "solver/closures/families.hpp"
#include "solver/closures/perturbation.hpp"
#include "solver/common/basis.hpp"

namespace radverify {
namespace {

template <class Real>
Real not_negative(const Real& value) {
  return where(value < Real(0), Real(0), value);
}

/// The closure for moments `u` with u_0 = 1, times `energy`. `closing.diffusion` is already sized.
template <class Real>
void close_entropy(const EntropyBasis<Real>& basis, std::span<const Real> u, const Real& energy,
                   Closing<Real>& closing) {
  const int n = static_cast<int>(u.size()) - 1;
  const MomentArray<Real> j = basis.gradient(n + 1, n);
  // The closure is homogeneous, so u_{N+1} = J u, with an error of second order in q's.
  MomentArray<Real> all{};
  for (int l = 0; l <= n; ++l) {
    all[l] = u[l];
    all[n + 1] = all[n + 1] + j[l] * u[l];
  }
  closing.flux = energy * (lower_share(n) * u[n - 1] + upper_share(n) * all[n + 1]);
  if (closing.diffusion.empty()) return;
  const MomentArray<Real> k = basis.gradient(n + 2, n);
  closing.convection = perturb<Real>({j.data(), u.size()}, {k.data(), u.size()}, closing.diffusion);
  // The control keeps u_0..u_{N+1} realizable, which Lax-Friedrichs needs to keep u_0..u_N so.
  const MomentRoom<Real> room = room_of_last_moment<Real>({all.data(), u.size() + 1});
  closing.lower = -upper_share(n) * energy * not_negative(room.below);
  closing.upper = upper_share(n) * energy * not_negative(room.above);
}

int basis_degree(int order, bool perturbed) {
  return order + (perturbed ? 2 : 1);
}

Closing<Dual> entropy_at(std::span<const Dual> moments, bool perturbed) {
  const std::size_t count = moments.size();
  const int top = basis_degree(static_cast<int>(count) - 1, perturbed);
  MomentArray<Dual> u{};
  MomentArray<double> values{};
  MomentArray<double> slopes{};
  for (std::size_t l = 0; l < count; ++l) {
    u[l] = moments[l] / moments[0];
    values[l] = u[l].value;
    slopes[l] = u[l].slope;
  }
  EntropyState state;
  EntropyBasis<double>& basis = state.basis;
  const EntropySolve solve{.top = top, .tolerance = 1e-9, .iterations = 200};
  solve_entropy_dual({values.data(), count}, solve, state);
  // Once more for the norms at the final scale of q; then dq = -Hessian^-1 du.
  basis.build(entropy_quadrature(), {state.q.data(), count}, top);
  MomentArray<Dual> q{};
  for (std::size_t k = 0; k < count; ++k) {
    q[k].value = state.q[k];
    const double share = -basis.applied(static_cast<int>(k), slopes) / (4 * basis.squared_norm[k]);
    for (std::size_t l = 0; l <= k; ++l) q[l].slope += share * basis.polynomial[k][l];
  }
  EntropyBasis<Dual> dual_basis;
  dual_basis.build(entropy_quadrature(), {q.data(), count}, top);
  Closing<Dual> closing{.diffusion = std::vector<Dual>(perturbed ? count : 0)};
  close_entropy<Dual>(dual_basis, {u.data(), count}, moments[0], closing);
  return closing;
}

class EntropyKernel {
 public:
  // The flux is of second order in q's error, the corrections of first order.
  EntropyKernel(int order, bool perturbed)
      : solve_{.top = basis_degree(order, perturbed),
               .tolerance = perturbed ? 1e-11 : 1e-6,
               .iterations = 60},
        closing_{.diffusion = std::vector<double>(perturbed ? order + 1 : 0)} {}

  std::int64_t operator()(const ClosureBatch& batch) {
    states_.resize(batch.size);
    const double* energy = batch.moments[0];
    const double negligible = 1e-14 * *std::max_element(energy, energy + batch.size);
    const std::size_t count = batch.moments.size();
    std::int64_t regularised = 0;
    for (int i = 0; i < batch.size; ++i) {
      if (energy[i] > std::max(negligible, 0.0)) {
        MomentArray<double> u{};
        for (std::size_t l = 0; l < count; ++l) u[l] = batch.moments[l][i] / energy[i];
        if (solve_entropy_dual({u.data(), count}, solve_, states_[i])) ++regularised;
        close_entropy<double>(states_[i].basis, {u.data(), count}, energy[i], closing_);
        store_gradient(batch, i);
      } else {
        closing_.flux = closing_.convection = closing_.lower = closing_.upper = 0;
        std::ranges::fill(closing_.diffusion, 0);
      }
      store(batch, i);
    }
    return regularised;
  }

 private:
  void store_gradient(const ClosureBatch& batch, int i) const {
    const int n = static_cast<int>(batch.gradient.size()) - 1;
    if (n < 0) return;
    const MomentArray<double> j = states_[i].basis.gradient(n + 1, n);
    for (int m = 0; m <= n; ++m) {
      batch.gradient[m][i] = upper_share(n) * j[m] + (m == n - 1 ? lower_share(n) : 0);
    }
  }

  void store(const ClosureBatch& batch, int i) const {
    batch.flux[i] = closing_.flux;
    if (closing_.diffusion.empty()) return;
    batch.convection[i] = closing_.convection;
    batch.lower[i] = closing_.lower;
    batch.upper[i] = closing_.upper;
    for (std::size_t m = 0; m < closing_.diffusion.size(); ++m) {
      batch.diffusion[m][i] = closing_.diffusion[m];
    }
  }

  EntropySolve solve_;
  Closing<double> closing_;
  std::vector<EntropyState> states_;
};

Ansatz entropy_ansatz(std::span<const double> shape) {
  std::vector<double> q{1};
  q.insert(q.end(), shape.begin(), shape.end());
  return {.density = [q](double mu) { return std::pow(legendre_series(q, mu), -4); }};
}

}  // namespace

Closure entropy_closure(int order, bool perturbed) {
  return {.name = fmt::format("{}m{}", perturbed ? "p" : "", order),
          .description = fmt::format("{}minimum Bose-Einstein entropy, {} moments",
                                     perturbed ? "perturbed " : "", order + 1),
          .order = order,
          .realizable = true,
          .perturbed = perturbed,
          .control = perturbed ? Control::clamp : Control::none,
          .at = [perturbed](std::span<const Dual> u) { return entropy_at(u, perturbed); },
          .ansatz = entropy_ansatz,
          .make_kernel = [order, perturbed] { return EntropyKernel(order, perturbed); }};
}

}  // namespace radverify
