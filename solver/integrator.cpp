#include "solver/integrator.hpp"

namespace radverify {

void tally_control(Discretisation& run, const double* delta, const double* energy,
                   double* scratch) {
  const int size = run.grid.nodes * run.grid.stride;
  for_each_lane(size, [=, floor = negligible_share * run.energy_scale](int i) {
    const double acted = delta[i] < 1 ? 1 : 0;
    scratch[i] = energy[i] > floor ? acted : 0;
  });
  run.tallies.controlled.add(row_sum(scratch, size), run.grid.nodes * run.grid.cells);
}

}  // namespace radverify
