// Marshak's conditions for the polynomial closures: the odd moments of the incoming half of the
// distribution are the outside's, so the incoming flux is exactly what the problem prescribes.
#pragma once

#include "solver/imex/boundary_flux.hpp"

namespace radverify {

/// The boundary state differs from the inside by incoming waves alone. For a perturbed closure,
/// diffusion included, the last moment and the correction, which stands for the next moment, do
/// not move as waves; the conditions leave one relation between them.
std::unique_ptr<OpenEnd> make_half_range_flux(const Closure& closure, double normal);

}  // namespace radverify
