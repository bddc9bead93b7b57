#include "solver/state/tallies.hpp"

#include <cmath>

#include "solver/state/discretisation.hpp"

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

void tally_reduced_flux(Discretisation& run, const double* energy, const double* flux, int size,
                        double* scratch) {
  // Dividing is slow, so first ask whether any point beats the record.
  double& record = run.tallies.largest_reduced_flux;
  const double floor = negligible_share * run.energy_scale + 1e-300;
  for_each_lane(size, [=, bar = record](int i) {
    scratch[i] = energy[i] > floor ? larger(std::abs(flux[i]) - bar * energy[i], 0) : 0;
  });
  if (row_largest(scratch, size) == 0) return;
  for_each_lane(size, [=](int i) {
    scratch[i] = energy[i] > floor ? flux[i] / larger(energy[i], floor) : 0;
  });
  record = larger(record, row_largest(scratch, size));
}

}  // namespace radverify
