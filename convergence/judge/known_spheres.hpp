// The families of known problems in a sphere.
#pragma once

#include "convergence/judge/draft.hpp"

namespace radverify {

/// A steady ball or shell absorbs and shines into a void, and may be lit from outside.
KnownProblem glowing_ball(Draft& draft);
/// The same around an inner wall, which may shine too.
KnownProblem lit_core(Draft& draft);

/// A pulse or a source about the centre, in a void or a uniform absorber.
KnownProblem spherical_flash(Draft& draft);

/// A pulse or a source scatters. The answer is the collision series, which shares no code with the
/// ordinates.
KnownProblem spherical_scatterer(Draft& draft);

}  // namespace radverify
