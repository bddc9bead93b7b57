#pragma once

#include "solver/state/discretisation.hpp"

namespace radverify {

/// The projection of the initial data. It is not limited yet.
Rows initial_state(const Discretisation& run);

}  // namespace radverify
