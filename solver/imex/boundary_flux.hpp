// The flux through an open end. A ghost state with the Lax-Friedrichs flux imposes more conditions
// than there are incoming waves; a layer one cell wide then settles the conflict, each degree in
// its own way. These fluxes impose as many as there are.
#pragma once

#include <memory>
#include <span>

#include "solver/closures/closure.hpp"
#include "solver/imex/diffusion_solver.hpp"
#include "solver/system/prescribed.hpp"

namespace radverify {

class OpenEnd {
 public:
  virtual ~OpenEnd() = default;

  /// Writes each moment's flux, without the correction.
  virtual void write(const FaceState& inside, const FaceState& outside,
                     std::span<double> fluxes) = 0;

  /// The condition on the correction at a new time, where the inside has the moments `known`, all
  /// but the last. Unless a closure knows better, the correction is the outside's.
  virtual EndCondition condition(std::span<const double> /*known*/, const FaceState& outside) {
    return {.value = outside.correction};
  }
};

/// For the end with the outward `normal`. Nonlinear closures of more than two moments have no such
/// flux; theirs is kinetic, which at least lets in the right radiation.
std::unique_ptr<OpenEnd> make_boundary_flux(const Closure& closure, double normal);

}  // namespace radverify
