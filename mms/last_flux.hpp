// The flux of a closure's last moment, as solver/closures/closure.hpp defines it, in any number
// type.
#pragma once

#include <functional>
#include <vector>

#include "solver/closures/closure.hpp"

namespace radverify {

/// What the corrections of a perturbed closure depend on, beside the moments.
template <class Real>
struct Surroundings {
  Real gain;  ///< sigma_s E + sigma_a a T^4 + S / c
  Real sigma_t;
  std::vector<Real> gradients;  ///< of the moments
  /// In a sphere, the moments too, and a function that divides by the radius.
  std::vector<Real> moments;
  std::function<Real(const Real&)> over_radius;
};

template <class Real>
struct LastFlux {
  Closing<Real> closing;
  Real convective{};
  std::vector<Real> diffusive;  ///< from the gradient of each moment
  Real correction{};            ///< their sum, before any control
  /// With a smooth control applied. A clamp is not: a solution on which it acts is refused.
  Real total{};
};

template <class Real>
LastFlux<Real> last_flux(const Closure& closure, const Closing<Real>& closing,
                         const Surroundings<Real>& around, double domain_width) {
  LastFlux<Real> flux{.closing = closing, .total = closing.flux};
  if (!closure.perturbed) return flux;
  const double thinnest = void_optical_depth / domain_width;
  const Real free_path = where(around.sigma_t < Real(thinnest),
                               Real(closure.order == 0 ? 1 / thinnest : 0), 1 / around.sigma_t);
  flux.correction = flux.convective = closing.convection * around.gain * free_path;
  for (std::size_t m = 0; m < closing.diffusion.size(); ++m) {
    flux.diffusive.push_back(-(closing.diffusion[m] * around.gradients[m] * free_path));
    flux.correction = flux.correction + flux.diffusive.back();
  }
  if (around.over_radius && closure.order > 0) {
    // Only the sum vanishes at the centre.
    Real turned{};
    for (std::size_t m = 0; m < closing.diffusion.size(); ++m) {
      turned = turned + closing.diffusion[m] * around.moments[m];
    }
    flux.correction =
        flux.correction - turning_of(closure) * around.over_radius(turned) * free_path;
  }
  const Real& y = flux.correction;
  if (closure.control == Control::smooth) {
    const Real ratio = y / where(y < Real(0), closing.lower, closing.upper);
    flux.total = flux.total + y / sqrt(1 + ratio * ratio);
  } else {
    flux.total = flux.total + y;
  }
  return flux;
}

}  // namespace radverify
