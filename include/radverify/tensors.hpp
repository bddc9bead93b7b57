// The three-dimensional M1 tensors and their perturbations (Frank, Hauck and Olbrant), at a point,
// for multi-dimensional codes to check theirs against. In a slab along x, the [0][0] entries are
// the pressures of the `m1` and `pm1` models, before the control parameter acts.
//
// Each function throws InputError unless c > 0, E > 0 and |F| <= c E.
#pragma once

#include <array>

namespace radverify {

using Vector3 = std::array<double, 3>;
using Tensor2 = std::array<Vector3, 3>;
using Tensor3 = std::array<Tensor2, 3>;

struct RadiationState {
  double energy = 0;  ///< E
  Vector3 flux{};     ///< F
  double c = 1;
};

struct RadiationGradient {
  Vector3 energy{};  ///< [k] is dE/dx_k
  Tensor2 flux{};    ///< [i][k] is dF_i/dx_k
};

/// Pi^M1: 1/c times the second angular moment of the M1 distribution.
Tensor2 m1_pressure(const RadiationState& state);

/// Q^M1: its third angular moment. Along F it is chi_3 c E.
Tensor3 m1_third_moment(const RadiationState& state);

/// Pi^C = (Id/3 - dPi^M1/dE) gain / sigma_t, where gain = sigma_s E + sigma_a a T^4 + S/c.
/// Throws InputError unless sigma_t > 0.
Tensor2 convective_correction(const RadiationState& state, double gain, double sigma_t);

/// Pi^D = (-div Q + dPi/dE div F + c^2 dPi/dF . div Pi) / (c sigma_t), of the M1 tensors.
/// Throws InputError unless sigma_t > 0.
Tensor2 diffusive_correction(const RadiationState& state, const RadiationGradient& gradient,
                             double sigma_t);

}  // namespace radverify
