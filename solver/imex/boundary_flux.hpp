// The flux through an open end. A ghost state with the Lax-Friedrichs flux imposes more conditions
// than there are incoming waves; a layer one cell wide then settles the conflict, each degree in
// its own way. These fluxes impose as many as there are.
#pragma once

#include <functional>
#include <span>

#include "solver/closure.hpp"
#include "solver/imex/diffusion_solver.hpp"
#include "solver/prescribed.hpp"

namespace radverify {

/// Writes each moment's flux, without corrections, at an end with the outward `normal`. Returns the
/// condition on the correction: as a rule, that it is the outside's.
using BoundaryFlux = std::function<EndCondition(
    double normal, const FaceState& inside, const FaceState& outside, std::span<double> fluxes)>;

/// Nonlinear closures of more than two moments have no such flux, and get Lax-Friedrichs.
BoundaryFlux make_boundary_flux(const Closure& closure);

}  // namespace radverify
