// Diffusion with a linear material. In the Laplace domain every field decays as exp(-beta d), with
//
//   beta^2 = 3 sigma_t (s + sigma_a s / (s + rho)),   rho the material's release rate.
#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "references/analytic/tails.hpp"

namespace radverify {
namespace {

using Complex = std::complex<double>;

/// Adds `scale` times the fields whose E has the transform amplitude(beta) exp(-beta d) / s.
/// All singularities lie on the negative real axis, so the midpoint rule on Talbot's contour
/// converges geometrically: 32 nodes reach round-off.
template <class Amplitude>
void add_inverse(const UniformMedium& medium, double distance, double time, Amplitude amplitude,
                 double scale, std::span<double> fields) {
  if (time <= 0) return;
  constexpr int nodes = 32;
  constexpr double cotangent_weight = 0.5017;
  constexpr double frequency = 0.6407;
  constexpr double shift = 0.6122;
  constexpr double height = 0.2645;
  const double rate = medium.release_rate();
  for (int node = 0; node < nodes / 2; ++node) {
    const double angle = (2 * node + 1) * std::numbers::pi / nodes;
    const double cot = 1 / std::tan(frequency * angle);
    const Complex s =
        nodes / time * Complex(cotangent_weight * angle * cot - shift, height * angle);
    const Complex ds(cotangent_weight * (cot - frequency * angle * (1 + cot * cot)), height);
    const Complex beta = std::sqrt(3 * medium.sigma_t() * (s + medium.sigma_a * s / (s + rate)));
    const Complex energy =
        2 * scale / time * ds * amplitude(beta) * std::exp(s * time - beta * distance) / s;
    fields[energy_field] += energy.imag();
    fields[flux_field] += (energy * beta).imag() / (3 * medium.sigma_t());
    fields[pressure_field] += energy.imag() / 3;
    fields[emission_field] += (energy * rate / (s + rate)).imag();
  }
}

}  // namespace

Panels diffusion_tail(const UniformMedium& medium, double time) {
  const auto amplitude = [&](Complex beta) { return 1.5 * medium.sigma_t() / (beta * beta); };
  const auto fields_at = [&](double distance, std::span<double> fields) {
    std::ranges::fill(fields, 0);
    add_inverse(medium, distance, time, amplitude, 1, fields);
    add_inverse(medium, distance, time - *medium.source_until, amplitude, -1, fields);
  };
  const double reach = 7 * std::sqrt(time / medium.sigma_t());  // erfc(6) is 2e-17
  return {{0, reach}, field_count, fields_at, tail_tolerance};
}

void marshak_wave(const UniformMedium& medium, double depth, double time,
                  std::span<double> fields) {
  // E - 2 / (3 sigma_t) dE/dx = 1 at the surface.
  const auto amplitude = [&](Complex beta) {
    return 1.0 / (1.0 + beta / (1.5 * medium.sigma_t()));
  };
  std::ranges::fill(fields, 0);
  add_inverse(medium, depth, time, amplitude, 1, fields);
}

}  // namespace radverify
