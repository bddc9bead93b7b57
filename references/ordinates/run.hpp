// One run of discrete ordinates, from the start to the last output time.
#pragma once

#include <limits>

#include "references/ordinates/implicit_step.hpp"
#include "references/reference.hpp"

namespace radverify {

struct RunPlan {
  Mesh mesh;
  int degree = max_degree;
  int ordinates = 0;
  /// Of the error in each step. 0: take the largest step throughout.
  double step_tolerance = 0;
  double largest_step = std::numeric_limits<double>::infinity();
  bool integral_norm = false;
  /// The fields' sizes at each output time, if known: errors on the way are measured against them.
  std::vector<FieldSizes> sizes;
  bool beams_apart = false;
  double work_limit = std::numeric_limits<double>::infinity();
  ShareDone progress;
};

struct OrdinatesRun {
  Solution solution;
  std::vector<FieldSizes> sizes;  ///< at each output time
  /// [time][cell]: the largest error that the cell's Legendre modes suggested since the output
  /// before, relative to the sizes.
  std::vector<std::vector<double>> roughness;
  double work = 0;  ///< updates of one unknown
};

/// Throws SolverError if the steps shrink to nothing or the work exceeds the plan's limit.
OrdinatesRun run_ordinates(const Problem& problem, const RunPlan& plan);

/// The fields of a state, beams included.
Profile make_profile(const Problem& problem, const NodalGrid& grid, const KineticData& data,
                     const KineticState& state, std::shared_ptr<const UncollidedBeams> beams,
                     double time);

}  // namespace radverify
