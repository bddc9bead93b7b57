// The perturbed M1 closure, in closed form.
#include "solver/closures/eddington_closure.hpp"
#include "solver/closures/m1_coefficients.hpp"
#include "solver/closures/m1_level_curves.hpp"

namespace radverify {
namespace {

// The paper's delta keeps the whole pressure in [2 |F| - E, E].
template <class Real>
Real lowest_correction(const Real& energy, const Real& f, const Real& chi) {
  return (2 * abs(f) - 1 - chi) * energy;
}

template <class Real>
Real highest_correction(const Real& energy, const Real& chi) {
  return (1 - chi) * energy;
}

template <class Real>
Closing<Real> pm1_closing(std::span<const Real> u) {
  const Real f = u[1] / u[0];
  const Real chi = M1().eddington_factor(f);
  const Pm1Coefficients<Real> c = pm1_coefficients(m1_gamma(f));
  return {.flux = chi * u[0],
          .convection = c.eta,
          .diffusion = {c.energy_diffusion, c.flux_diffusion},
          .lower = lowest_correction(u[0], f, chi),
          .upper = highest_correction(u[0], chi)};
}

std::int64_t pm1_kernel(const ClosureBatch& batch) {
  // In two passes, of which a core can overlap more iterations than of one.
  double* gamma = batch.convection;
  for_each_lane(batch.size,
                [=, out = batch, energy = batch.moments[0], flux = batch.moments[1]](int i) {
                  const double e = energy[i];
                  const double f = reduced_flux(e, flux[i]);
                  const double chi = M1().eddington_factor(f);
                  gamma[i] = m1_gamma(f);
                  out.flux[i] = chi * e;
                  out.lower[i] = lowest_correction(e, f, chi);
                  out.upper[i] = highest_correction(e, chi);
                });
  for_each_lane(batch.size, [=, eta = batch.convection, energy_diffusion = batch.diffusion[0],
                             flux_diffusion = batch.diffusion[1]](int i) {
    const Pm1Coefficients<double> c = pm1_coefficients(gamma[i]);
    eta[i] = c.eta;
    energy_diffusion[i] = c.energy_diffusion;
    flux_diffusion[i] = c.flux_diffusion;
  });
  return 0;
}

}  // namespace

Closure pm1_closure() {
  return {.name = "pm1",
          .description = "perturbed M1, with the pressure clamped to keep moments realizable",
          .order = 1,
          .realizable = true,
          .perturbed = true,
          .control = Control::clamp,
          .at = pm1_closing<Dual>,
          .formulas = pm1_closing<Symbol>,
          .ansatz = m1_ansatz,
          .make_kernel = [] { return pm1_kernel; },
          .counterflow = m1_counterflow,
          .level_chords = m1_level_chords};
}

Closure pm1_smooth_closure() {
  Closure closure = pm1_closure();
  closure.name = "pm1-smooth";
  closure.description = "perturbed M1, with a smooth flux-limiter-like control";
  closure.control = Control::smooth;
  return closure;
}

}  // namespace radverify
