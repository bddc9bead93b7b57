#include "solver/imex/boundary_flux.hpp"

#include <Eigen/Core>
#include <array>

#include "solver/basis.hpp"
#include "solver/imex/riemann.hpp"
#include "solver/moment_system.hpp"

namespace radverify {
namespace {

/// Marshak's condition: the incoming half-range flux, E/4 - normal F/2, is the outside's.
EndCondition marshak_flux(double normal, const FaceState& /*inside*/, const FaceState& outside,
                          std::span<double> /*fluxes*/) {
  return {.transfer = 0.5, .value = outside.fluxes[0] - normal * outside.moments[0] / 2};
}

/// Upwinding for P_N, whose waves move along the zeros of P_{N+1}.
BoundaryFlux characteristic_flux(int count) {
  const Quadrature rule = gauss_legendre(count);
  Eigen::MatrixXd values(count, count);  // P_l(mu_i)
  for (int i = 0; i < count; ++i) {
    for (int l = 0; l < count; ++l) values(l, i) = legendre(l, rule.points[i]);
  }
  const Eigen::Map<const Eigen::ArrayXd> mu(rule.points.data(), count);
  const Eigen::Map<const Eigen::ArrayXd> weight(rule.weights.data(), count);
  const Eigen::MatrixXd intensities =
      values.transpose() * Eigen::VectorXd::LinSpaced(count, 0.5, count - 0.5).asDiagonal();
  const auto incoming_part = [&](const Eigen::ArrayXd& speed) -> Eigen::MatrixXd {
    return values * (speed * weight).matrix().asDiagonal() * intensities;
  };
  return [count, gap = Eigen::VectorXd(count),
          incoming = std::array{incoming_part(mu.max(0)), incoming_part(mu.min(0))}](
             double normal, const FaceState& inside, const FaceState& outside,
             std::span<double> fluxes) mutable {
    for (int l = 0; l < count; ++l) {
      gap[l] = outside.moments[l] - inside.moments[l];
      fluxes[l] = inside.fluxes[l];
    }
    Eigen::Map<Eigen::VectorXd>(fluxes.data(), count).noalias() +=
        incoming[normal < 0 ? 0 : 1] * gap;
    return EndCondition{.value = outside.correction};
  };
}

/// Godunov's flux. Where both waves come in, they prescribe F and leave the correction free.
BoundaryFlux godunov_flux(const Closure& closure) {
  return [solver = RiemannSolver(closure)](double normal, const FaceState& inside,
                                           const FaceState& outside, std::span<double> fluxes) {
    const TwoMoments in{inside.moments[0], inside.moments[1]};
    const TwoMoments out{outside.moments[0], outside.moments[1]};
    const RiemannState state = normal < 0 ? solver.solve(out, in) : solver.solve(in, out);
    fluxes[0] = state.flux;
    fluxes[1] = state.pressure;
    const bool all_incoming = -normal * out.flux > solver.sonic_reduced_flux() * out.energy &&
                              std::abs(state.energy - out.energy) < 1e-6 * out.energy;
    return EndCondition{.prescribed = all_incoming,
                        .value = all_incoming ? state.flux : outside.correction};
  };
}

EndCondition ghost_state_flux(double normal, const FaceState& inside, const FaceState& outside,
                              std::span<double> fluxes) {
  for (std::size_t l = 0; l < fluxes.size(); ++l)
    fluxes[l] = ghost_flux(normal, inside, outside, l);
  fluxes.back() -= outside.correction / 2;
  return {.value = outside.correction};
}

}  // namespace

BoundaryFlux make_boundary_flux(const Closure& closure) {
  if (closure.order == 0) return marshak_flux;
  if (closure.linear) return characteristic_flux(closure.order + 1);
  return closure.order == 1 ? godunov_flux(closure) : ghost_state_flux;
}

}  // namespace radverify
