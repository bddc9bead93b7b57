// P_N and D_N, whose ansatz is a polynomial in mu. D_0 is the diffusion approximation.
#include <fmt/format.h>

#include <algorithm>

#include "solver/closures/families.hpp"
#include "solver/closures/perturbation.hpp"
#include "solver/common/basis.hpp"
#include "solver/common/lanes.hpp"

namespace radverify {
namespace {

/// u_{N+1} = u_{N+2} = 0, so both gradients vanish.
std::vector<double> polynomial_diffusion(int order) {
  const std::vector<double> zero(order + 1);
  std::vector<double> diffusion(order + 1);
  perturb<double>(zero, zero, diffusion);
  return diffusion;
}

/// The bounds, -E and E, are those of a flux limiter; only `fld` uses them.
template <class Real>
auto polynomial_closing(const std::vector<double>& diffusion) {
  return [diffusion](std::span<const Real> u) {
    const int order = static_cast<int>(u.size()) - 1;
    return Closing<Real>{.flux = order == 0 ? Real(0) : lower_share(order) * u[order - 1],
                         .diffusion = std::vector<Real>(diffusion.begin(), diffusion.end()),
                         .lower = -u[0],
                         .upper = u[0]};
  };
}

ClosureKernel polynomial_kernel(int order, const std::vector<double>& diffusion) {
  return [order, diffusion](const ClosureBatch& batch) {
    for_each_lane(batch.size, [flux = batch.flux, below = batch.moments[std::max(order - 1, 0)],
                               share = lower_share(order)](int i) { flux[i] = share * below[i]; });
    if (diffusion.empty()) return std::int64_t{0};
    for (int m = 0; m <= order; ++m) std::fill_n(batch.diffusion[m], batch.size, diffusion[m]);
    for_each_lane(batch.size, [out = batch, energy = batch.moments[0]](int i) {
      out.convection[i] = 0;
      out.lower[i] = -energy[i];
      out.upper[i] = energy[i];
    });
    return std::int64_t{0};
  };
}

Ansatz polynomial_ansatz(std::span<const double> shape) {
  std::vector<double> modes{1};
  modes.insert(modes.end(), shape.begin(), shape.end());
  return {.density = [modes](double mu) { return legendre_series(modes, mu); }};
}

}  // namespace

Closure polynomial_closure(int order, bool perturbed) {
  const std::vector<double> diffusion =
      perturbed ? polynomial_diffusion(order) : std::vector<double>();
  return {.name = fmt::format("{}{}", perturbed ? 'd' : 'p', order),
          .description = fmt::format("{}spherical harmonics to order {}",
                                     perturbed ? "perturbed " : "", order),
          .order = order,
          .linear = true,
          .perturbed = perturbed,
          .at = polynomial_closing<Dual>(diffusion),
          .formulas = polynomial_closing<Symbol>(diffusion),
          .ansatz = polynomial_ansatz,
          .make_kernel = [order, diffusion] { return polynomial_kernel(order, diffusion); }};
}

Closure p1_closure() {
  return polynomial_closure(1, false);
}

Closure diffusion_closure() {
  Closure closure = polynomial_closure(0, true);
  closure.name = "diffusion";
  closure.description = "F = -c / (3 sigma_t) dE/dx, with Marshak boundaries";
  return closure;
}

Closure fld_closure() {
  Closure closure = diffusion_closure();
  closure.name = "fld";
  closure.description = "flux-limited diffusion, with the square-root limiter";
  closure.linear = false;
  closure.realizable = true;
  closure.control = Control::smooth;
  return closure;
}

}  // namespace radverify
