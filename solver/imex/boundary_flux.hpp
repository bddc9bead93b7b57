// The flux through an open end. A ghost state with the Lax-Friedrichs flux imposes more conditions
// than there are incoming waves; a layer one cell wide then settles the conflict, each degree in
// its own way. These fluxes impose as many as there are.
#pragma once

#include <functional>
#include <span>

#include "solver/closure.hpp"
#include "solver/prescribed.hpp"

namespace radverify {

/// Writes the flux of each moment at an end with the outward `normal`. The last of the inside's
/// fluxes includes the correction.
using BoundaryFlux = std::function<void(double normal, const FaceState& inside,
                                        const FaceState& outside, std::span<double> fluxes)>;

/// Nonlinear closures of more than two moments have no such flux, and get Lax-Friedrichs.
/// Empty for diffusion, which has no waves.
BoundaryFlux make_boundary_flux(const Closure& closure);

}  // namespace radverify
