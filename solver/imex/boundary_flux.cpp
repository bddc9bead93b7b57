#include "solver/imex/boundary_flux.hpp"

#include <Eigen/Core>
#include <array>

#include "solver/basis.hpp"
#include "solver/imex/riemann.hpp"
#include "solver/moment_system.hpp"

namespace radverify {
namespace {

/// Upwinding for P_N, whose waves move along the zeros of P_{N+1}. D_N needs as many conditions as
/// P_{N+1}, and takes them from it, with its correction as the next moment.
BoundaryFlux characteristic_flux(const Closure& closure) {
  const int count = closure.order + 1;
  const int size = count + (closure.perturbed ? 1 : 0);
  const Quadrature rule = gauss_legendre(size);
  Eigen::MatrixXd values(size, size);  // P_l(mu_i)
  for (int i = 0; i < size; ++i) {
    for (int l = 0; l < size; ++l) values(l, i) = legendre(l, rule.points[i]);
  }
  const Eigen::Map<const Eigen::ArrayXd> mu(rule.points.data(), size);
  const Eigen::Map<const Eigen::ArrayXd> weight(rule.weights.data(), size);
  const Eigen::MatrixXd intensities =
      values.transpose() * Eigen::VectorXd::LinSpaced(size, 0.5, size - 0.5).asDiagonal();
  const auto incoming_part = [&](const Eigen::ArrayXd& speed) -> Eigen::MatrixXd {
    return values.topRows(count) * (speed * weight).matrix().asDiagonal() * intensities;
  };
  return [count, incoming = std::array{incoming_part(mu.max(0)), incoming_part(mu.min(0))},
          gap = Eigen::VectorXd(size)](double normal, const FaceState& inside,
                                       const FaceState& outside, std::span<double> fluxes) mutable {
    for (int l = 0; l < count; ++l) gap[l] = outside.moments[l] - inside.moments[l];
    if (const int n = count - 1; gap.size() > count) {
      gap[count] =
          (outside.fluxes[n] - inside.fluxes[n] - lower_share(n) * gap[n - 1]) / upper_share(n);
    }
    Eigen::Map<Eigen::VectorXd> result(fluxes.data(), count);
    result = Eigen::Map<const Eigen::VectorXd>(inside.fluxes.data(), count);
    result.noalias() += incoming[normal < 0 ? 0 : 1] * gap;
  };
}

BoundaryFlux godunov_flux(const Closure& closure) {
  return [solver = RiemannSolver(closure)](double normal, const FaceState& inside,
                                           const FaceState& outside, std::span<double> fluxes) {
    const std::vector<double>& left = (normal < 0 ? outside : inside).moments;
    const std::vector<double>& right = (normal < 0 ? inside : outside).moments;
    const TwoMoments flux = solver.flux({left[0], left[1]}, {right[0], right[1]});
    fluxes[0] = flux.energy;
    fluxes[1] = flux.flux;
  };
}

/// For a perturbed two-moment closure. Seen from the left end, the flux F + P of the forward part
/// E + F is always the outside's. E is imposed too where the backward part E - F drifts inwards.
void half_range_flux(double normal, const FaceState& inside, const FaceState& outside,
                     std::span<double> fluxes) {
  const double inward = -normal;
  const double flux = inward * inside.fluxes[0];
  const double pressure = inside.fluxes[1];
  const double energy = inside.moments[0];
  const double shortfall = (inward * outside.fluxes[0] + outside.fluxes[1] - flux - pressure) / 2;
  const double drift = clamped((flux - pressure) / larger(energy - flux, 1e-300), 0, 1);
  const double carried = drift * (outside.moments[0] - energy) / 2;
  fluxes[0] = inward * (flux + shortfall + carried);
  fluxes[1] = pressure + shortfall - carried;
}

void ghost_state_flux(double normal, const FaceState& inside, const FaceState& outside,
                      std::span<double> fluxes) {
  for (std::size_t l = 0; l < fluxes.size(); ++l)
    fluxes[l] = ghost_flux(normal, inside, outside, l);
}

}  // namespace

BoundaryFlux make_boundary_flux(const Closure& closure) {
  if (closure.order == 0) return {};
  if (closure.linear) return characteristic_flux(closure);
  if (closure.order > 1) return ghost_state_flux;
  return closure.perturbed ? half_range_flux : godunov_flux(closure);
}

}  // namespace radverify
