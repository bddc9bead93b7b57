// Whether a code that fails against our model may only have another boundary flux.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "convergence/studies/study.hpp"
#include "convergence/studies/suspects.hpp"

namespace radverify {

/// The model with that flux, converged to a relative tolerance. May throw.
using ReferenceWith = std::function<Reference(BoundaryFlux flux, double tolerance)>;

struct FluxInquiry {
  const Problem& problem;
  const FieldData& finest;
  const Reference& reference;
  std::span<const MeasuredLevel> levels;
  BoundaryFlux taken;                    ///< that of `reference`
  std::span<const BoundaryFlux> others;  ///< that the model has
  ReferenceWith reference_with;
};

/// Names a flux that explains most of the error in E. Failing that, and with a share of 0, it says
/// so where the error levels off within the spread of the fluxes. The text is a sentence.
std::optional<Suspicion> suspect_boundary_flux(const FluxInquiry& inquiry);

}  // namespace radverify
