#include "solver/imex/slow_waves.hpp"

#include <algorithm>
#include <cmath>

namespace radverify {

bool SlowWaves::concern(const Discretisation& run) {
  const int waves = run.moments - (run.closure.perturbed ? 1 : 0);
  return waves > 1 && has_even_degree(run);
}

SlowWaves::SlowWaves(const Discretisation& run, MomentSystem& system)
    : run_(run),
      system_(system),
      count_(run.moments - (run.closure.perturbed ? 1 : 0)),
      last_row_(run.grid.rows(count_)),
      weight_(run.grid.rows(1)),
      jumps_(last_row_),
      once_(last_row_),
      twice_(last_row_) {
  if (!run.closure.linear) {
    if (!run.closure.perturbed) system.request_gradient();
    return;
  }
  // A linear system has one Jacobian, and no realizability to protect.
  std::fill_n(weight_[0], run.grid.stride, 1.0);
  std::fill_n(last_row_[count_ - 2], run.grid.stride, lower_share(count_ - 1));
}

void SlowWaves::weigh_faces() {
  const Grid& grid = run_.grid;
  // Smooth means that the jumps are small beside E - F^2 / E, the room that realizability leaves.
  // The weight has no kink, which would spoil the order in time.
  grid.join_traces(grid.left_point, grid.right_point, weight_[0],
                   [energy = system_.moment(0), flux = system_.moment(1)](int a, int b, int) {
                     const auto square = [](double value) { return value * value; };
                     const double sum = square(energy[a] + energy[b]);
                     const double room = sum - square(flux[a] + flux[b]);
                     const double jump = square(energy[b] - energy[a]) + square(flux[b] - flux[a]);
                     const double calm = square(square(0.01 * room));
                     return calm / (calm + square(jump * sum) + 1e-290);
                   });
}

void SlowWaves::write_last_row() {
  const Grid& grid = run_.grid;
  const ClosureBatch& closure = system_.coefficients();
  for (int m = 0; m < count_; ++m) {
    if (!run_.closure.perturbed) {
      grid.join_traces(grid.left_point, grid.right_point, last_row_[m],
                       [g = closure.gradient[m]](int a, int b, int) { return (g[a] + g[b]) / 2; });
      continue;
    }
    // On the scale of a cell, diffusion ties the last moment to the others: sum D_m u_m is smooth.
    grid.join_traces(grid.left_point, grid.right_point, last_row_[m],
                     [d = closure.diffusion[m], own = closure.diffusion[count_],
                      known = m == count_ - 2 ? lower_share(count_ - 1) : 0,
                      share = upper_share(count_ - 1)](int a, int b, int) {
                       return known - share * (d[a] + d[b]) / larger(own[a] + own[b], 1e-3);
                     });
  }
}

void SlowWaves::apply_jacobian(const Rows& in, Rows& out) {
  const int stride = run_.grid.stride;
  for (int l = 0; l + 1 < count_; ++l) {
    RowSum{{lower_share(l), in[std::max(l - 1, 0)]}, {upper_share(l), in[l + 1]}}.write(out[l],
                                                                                        stride);
  }
  for (int m = 0; m < count_; ++m) {
    for_each_lane(stride, [sum = out[count_ - 1], entry = last_row_[m], v = in[m], m](int f) {
      sum[f] = (m > 0 ? sum[f] : 0) + entry[f] * v[f];
    });
  }
}

void SlowWaves::spare() {
  const Grid& grid = run_.grid;
  for (int l = 0; l < count_; ++l) {
    grid.join_traces(
        grid.left_point, grid.right_point, jumps_[l],
        [u = system_.moment(l)](int left, int right, int) { return u[right] - u[left]; });
  }
  if (!run_.closure.linear) {
    weigh_faces();
    write_last_row();
  }
  apply_jacobian(jumps_, once_);
  apply_jacobian(once_, twice_);
  for (int l = 0; l < count_; ++l) {
    for_each_lane(grid.stride, [face = system_.faces(l), weight = weight_[0], jump = jumps_[l],
                                damped = twice_[l]](int f) {
      face[f] += weight[f] * (jump[f] - damped[f]) / 2;
    });
  }
}

}  // namespace radverify
