#pragma once

#include "radverify/solution.hpp"
#include "solver/state/integrator.hpp"

namespace radverify {

/// A profile in the user's units, which owns its data and outlives the run.
Profile make_profile(const Discretisation& run, const Snapshot& snapshot, double t);

}  // namespace radverify
