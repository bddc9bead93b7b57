// Refinement studies of our own solvers, in space or in time.
#pragma once

#include <vector>

#include "convergence/studies/study.hpp"

namespace radverify {

struct RefinementSettings {
  Settings solver;
  /// Empty: refine until the verdict is clear, within a budget. In time: the one mesh.
  std::vector<int> cells;
  bool in_time = false;
  std::vector<double> step_factors;  ///< in time; empty: as for `cells`
  /// With no expected order: the design order in time or for a manufactured solution, and
  /// otherwise any steady order.
  StudyCriteria criteria;
  /// With no name: the exact solution in space if there is one, and otherwise the next finer run.
  ReferenceChoice reference;
  std::vector<double> points;  ///< where to extrapolate
};

Refinement refine(const Case& study_case, const Model& model, const RefinementSettings& settings,
                  const ShareDone& progress = {});

}  // namespace radverify
