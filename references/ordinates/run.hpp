// One run of discrete ordinates: from the start to the last output time, or to the steady state.
#pragma once

#include <limits>

#include "references/ordinates/implicit_step.hpp"
#include "references/ordinates/opacity_bands.hpp"
#include "references/reference.hpp"
#include "solver/common/data_map.hpp"

namespace radverify {

struct RunPlan {
  Mesh mesh;
  int degree = max_degree;
  int ordinates = 0;
  int cosine_power = 1;  ///< see `Directions`
  bool steady = false;
  /// Of the error in each step, or in a steady state's iteration. 0: take the largest step
  /// throughout.
  double step_tolerance = 0;
  double largest_step = std::numeric_limits<double>::infinity();
  /// If there are any, steps end at these times, and each is taken in so many parts.
  std::vector<double> steps;
  int parts_of_steps = 1;
  bool integral_norm = false;
  /// The fields' sizes at each output time, if known: errors on the way are measured against them.
  std::vector<FieldSizes> sizes;
  Followed followed;
  const DataMap* map = nullptr;  ///< steps land on its edges
  const OpacityBands* bands = nullptr;
  double work_limit = std::numeric_limits<double>::infinity();
  ShareDone progress;
};

/// The energy that a run's data supply.
struct DataTotals {
  double initial = 0;  ///< of the radiation
  double emitted = 0;
  double sent = 0;  ///< by isotropic boundaries, and beams on ordinates
};

struct OrdinatesRun {
  Solution solution;  ///< whose profiles lack the followed part of the uncollided radiation
  Mesh mesh;
  std::vector<double> steps;      ///< the times at which they ended
  std::vector<FieldSizes> sizes;  ///< at each output time
  /// [time][cell]: the largest error that the cell's Legendre modes suggested since the output
  /// before, relative to the sizes.
  std::vector<std::vector<double>> roughness;
  /// The largest relative error of a step, as far as it could be that of a wave which outlives the
  /// step and the wait for the next output.
  double wave_error = 0;
  double band_error = 0;  ///< relative, of the opacity's bands that steps or nodes passed over
  double lowest_cosine = 0;
  double widest_gap = 0;         ///< between two cosines
  DataTotals totals;             ///< as the run integrated them
  double other_supply = 0;       ///< by other boundaries, and by the material at the start
  double uncollided_energy = 0;  ///< that the ordinates carry at the end
  double work = 0;               ///< updates of one unknown
};

/// The most ordinates that fit into so many packs of lanes for each heading.
int ordinates_in_packs(const Problem& problem, Followed followed, int packs);

/// In updates of one unknown.
double work_of_sweep(const RunPlan& plan, Geometry geometry);

/// Throws SolverError if the steps shrink to nothing or the work exceeds the plan's limit.
OrdinatesRun run_ordinates(const Problem& problem, const RunPlan& plan);

/// The fields of a state, but for its uncollided part.
Profile make_profile(const Problem& problem, const NodalGrid& grid, const KineticData& data,
                     const KineticState& state, double time);

void note_largest_reduced_flux(Solution& solution, double c);

}  // namespace radverify
