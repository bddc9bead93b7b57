#include "solver/limiters/foot.hpp"

#include <cmath>

namespace radverify {

void limit_feet(const Grid& grid, const double* share, double* energy, double* flux,
                double* faces) {
  grid.join_traces(0, 0, faces, [=](int left, int right, int) {
    return larger(smaller(energy[left], energy[right]), 0);
  });
  for (const End& end : grid.boundaries()) faces[end.face] = 0;
  for_each_lane(grid.cells,
                [=, slope = energy + grid.stride, flux_slope = flux + grid.stride](int j) {
                  const double root = std::sqrt(smaller(faces[j], faces[j + 1]));
                  const double mean = larger(energy[j], 0);
                  const double room = larger(mean - root * std::sqrt(root * std::sqrt(mean)), 0);
                  // One factor for both: near a beam, all hangs on E - |F|.
                  const double kept =
                      1 - share[j] * (1 - room / larger(larger(room, std::abs(slope[j])), 1e-290));
                  slope[j] *= kept;
                  flux_slope[j] *= kept;
                });
}

}  // namespace radverify
