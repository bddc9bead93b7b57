#include "solver/limiters/stage_limiter.hpp"

#include <cmath>

#include "solver/limiters/foot.hpp"
#include "solver/limiters/positivity.hpp"
#include "solver/limiters/repair.hpp"

namespace radverify {

void StageLimiter::require_finite(const Rows& state, double t) const {
  if (std::isfinite(row_sum(state[0], run_.ledger_row() * run_.grid.stride))) return;
  for (int cell = 0; cell < run_.grid.cells; ++cell) {
    for (int row = 0; row < run_.ledger_row(); ++row) {
      if (!std::isfinite(state[row][cell])) run_.fail("the solution is not finite", cell, t);
    }
  }
}

void StageLimiter::operator()(Rows& state, double t, LimiterShares shares) {
  require_finite(state, t);
  run_.energy_scale = row_largest(state[0], run_.grid.stride);
  if (run_.closure.realizable) {
    shift_means(state, 1);
    repair_means(run_, state, t, flags_[0]);
    shift_means(state, -1);
  }
  limit_modes(state, shares);
}

void StageLimiter::shift_means(Rows& state, double sign) const {
  for (int row = 0; row < run_.ledger_row(); row += run_.grid.modes) {
    run_.grid.shift_means(state[row], sign);
  }
}

bool StageLimiter::limit_flat_slopes(Rows& state, LimiterShares shares) {
  const bool limited = slope_(state, shares.spared);
  if (shares.shocked != nullptr && run_.grid.modes == 2) {
    limit_feet(run_.grid, shares.shocked, state[0], state[run_.moment_row(1)], flags_[0]);
  }
  return limited;
}

/// In a sphere a slope holds some of the cell's energy, which mode 0 then takes over.
bool StageLimiter::limit_slopes(Rows& state, LimiterShares shares) {
  if (!run_.grid.curved) return limit_flat_slopes(state, shares);
  before_ = state;
  const bool limited = limit_flat_slopes(state, shares);
  RowSum{{1, before_[0]}, {-1, state[0]}}.write(before_[0], before_.size());
  shift_means(before_, 1);
  for (int row = 0; row < run_.ledger_row(); row += run_.grid.modes) {
    RowSum{{1, state[row]}, {1, before_[row]}}.write(state[row], run_.grid.stride);
  }
  return limited;
}

bool StageLimiter::limit_modes(Rows& state, LimiterShares shares) {
  const bool limited = limit_slopes(state, shares);
  if (run_.closure.realizable && run_.grid.modes > 1) scale_modes(state);
  return limited;
}

void StageLimiter::scale_modes(Rows& state) {
  const Grid& grid = run_.grid;
  double* flags = flags_[0];
  scale_to_realizable(grid, state[0], run_.moments, negligible_share * run_.energy_scale, flags);
  run_.tallies.realizability_limited.add(row_sum(flags, grid.stride), grid.cells);
  if (!run_.problem.material) return;
  double* material = state[run_.material_row()];
  scale_to_positive(grid, material, flags);
  const double floor = negligible_share * row_largest(material, grid.stride);
  for_each_lane(grid.stride, [=](int j) { flags[j] = material[j] > floor ? flags[j] : 0; });
  run_.tallies.temperature_limited.add(row_sum(flags, grid.stride), grid.cells);
}

}  // namespace radverify
