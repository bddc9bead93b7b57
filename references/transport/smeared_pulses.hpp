// Short pulses of an inflow that is carried on ordinates. One that is shorter than a step is
// smeared by every run alike, so the distance between two runs does not show it.
#pragma once

#include "references/ordinates/run.hpp"
#include "references/uncertainty.hpp"
#include "solver/common/data_map.hpp"

namespace radverify {

/// A bound on the error in E at time t, after a run whose last step was `step`.
Magnitudes smeared_pulses(const Problem& problem, const DataMap& map, Followed followed, double t,
                          double step, double least_opacity);

}  // namespace radverify
