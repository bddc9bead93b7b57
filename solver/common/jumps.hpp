// The jumps of a problem's formulas that its author did not declare.
#pragma once

#include "radverify/problem.hpp"

namespace radverify {

/// Adds them to `breaks` and `found_breaks`, and to `switch_times`. A switch across which a formula
/// is continuous is left out: a mesh or a step loses little there.
void declare_jumps(Problem& problem);

}  // namespace radverify
