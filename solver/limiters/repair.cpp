#include "solver/limiters/repair.hpp"

#include <algorithm>
#include <cmath>

#include "solver/closures/realizability.hpp"
#include "solver/limiters/positivity.hpp"

namespace radverify {
namespace {

/// Calls `visit(cell)` once for each cell within `radius` of `centre`.
template <class Visit>
void visit_window(const Grid& grid, int centre, int radius, const Visit& visit) {
  const bool wraps = grid.periodic && 2 * radius < grid.cells;
  const int reach = grid.periodic && !wraps ? grid.cells : radius;
  const int first = wraps ? centre - reach : std::max(centre - reach, 0);
  const int last = wraps ? centre + reach : std::min(centre + reach, grid.cells - 1);
  for (int cell = first; cell <= last; ++cell) visit((cell + grid.cells) % grid.cells);
}

/// Takes `debt`, an energy, from around `centre`.
void collect_debt(const Discretisation& run, Rows& state, int centre, double debt, double t) {
  const Grid& grid = run.grid;
  double* energy = state[0];
  double* material = run.problem.material ? state[run.material_row()] : nullptr;
  double& absorbed = state[run.ledger_row()][ledger_absorbed];
  for (int radius = 1; radius <= 2 * grid.cells; radius *= 2) {
    double available = 0;
    visit_window(grid, centre, radius, [&](int cell) {
      available += grid.volumes()[cell] * (larger(energy[cell], 0) +
                                           (material != nullptr ? larger(material[cell], 0) : 0));
    });
    if (available >= debt) {
      const double kept = 1 - debt / available;
      visit_window(grid, centre, radius, [&](int cell) {
        if (material != nullptr && material[cell] > 0) material[cell] *= kept;
        for (int l = 0; l < run.moments && energy[cell] > 0; ++l) {
          state[run.moment_row(l)][cell] *= kept;
        }
      });
      return;
    }
    // Where the neighbours have nothing either, a medium without a material absorbed too much.
    if (radius > 1 && absorbed >= debt) {
      absorbed -= debt;
      return;
    }
  }
  run.fail("the energy is negative", centre, t);
}

void settle_negative_energy(Discretisation& run, Rows& state, double t) {
  const Grid& grid = run.grid;
  for (int cell = 0; cell < grid.cells; ++cell) {
    double debt = 0;
    for (const int row : {0, run.problem.material ? run.material_row() : 0}) {
      double& mean = state[row][cell];
      if (mean < 0) debt -= std::exchange(mean, 0);
    }
    // Far below the round-off of the total, a debt is not worth a search.
    if (debt > 1e-24 * run.energy_scale)
      collect_debt(run, state, cell, debt * grid.volumes()[cell], t);
  }
}

void pull_towards_isotropy(const Discretisation& run, Rows& state, double* flags) {
  const std::size_t count = run.moments;
  for (int cell = 0; cell < run.grid.cells; ++cell) {
    MomentArray<double> mean{};
    for (int l = 0; l < run.moments; ++l) mean[l] = state[run.moment_row(l)][cell];
    const MomentArray<double> isotropic{mean[0]};
    const double share = mean[0] > 0 ? realizable_share({isotropic.data(), count},
                                                        {mean.data(), count}, 5e-13 * mean[0], 30)
                                     : 0;
    for (int l = 1; l < run.moments; ++l) state[run.moment_row(l)][cell] *= share;
    if (share < 1 && mean[0] > negligible_share * run.energy_scale) flags[cell] = 1;
  }
}

}  // namespace

void repair_means(Discretisation& run, Rows& state, double t, double* flags) {
  const int stride = run.grid.stride;
  const double* energy = state[0];
  const double* material = run.problem.material ? state[run.material_row()] : energy;
  const double floor = negligible_share * run.energy_scale;
  for_each_lane(stride, [=](int j) { flags[j] = smaller(smaller(energy[j], material[j]), 0); });
  if (row_largest(flags, stride) > 0) {
    settle_negative_energy(run, state, t);
    for_each_lane(stride, [=](int j) { flags[j] = flags[j] < -floor ? 1 : 0; });
  }
  if (run.moments == 2) {
    for_each_lane(stride, [=, flux = state[run.moment_row(1)]](int j) {
      flags[j] = std::abs(flux[j]) > energy[j] + floor ? 1 : flags[j];
      flux[j] = clamped(flux[j], -energy[j], energy[j]);
    });
  } else if (run.moments > 2) {
    pull_towards_isotropy(run, state, flags);
  }
  run.tallies.means_repaired.add(row_sum(flags, stride), run.grid.cells);
}

}  // namespace radverify
