// Which boundary fluxes and types a closure can take.
#pragma once

#include <vector>

#include "radverify/solve.hpp"
#include "solver/closures/closure.hpp"

namespace radverify {

/// In the order of the enumeration.
std::vector<BoundaryFlux> boundary_fluxes_of(const Closure& closure);

/// See `boundary_flux_of`.
BoundaryFlux chosen_boundary_flux(const Closure& closure, const Settings& settings);

/// Throws InputError for a boundary that prescribes E, unless the closure can take that.
void require_fitting_boundary_types(const Problem& problem, const Closure& closure);

}  // namespace radverify
