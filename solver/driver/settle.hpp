// Takes a run whose data do not vary with time to its steady state.
#pragma once

#include <array>
#include <string>

#include "solver/driver/march.hpp"

namespace radverify {

struct Settled {
  std::array<double, 3> flows{};  ///< by Ledger, during one light crossing
  double unsettled = 0;           ///< how far, in relative L1, the state may be from steady
  std::string note;               ///< if that is not 0
};

/// Leaves the state with the integrator. The problem's one time must be that of its slowest mode,
/// roughly. Throws SolverError if the state is far from settling.
Settled settle(Discretisation& run, Integrator& integrator, March& march);

}  // namespace radverify
