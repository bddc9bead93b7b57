#pragma once

#include "solver/limiters/slope.hpp"

namespace radverify {

/// Rows by which a correction steers the limiters, or null.
struct LimiterShares {
  const double* spared = nullptr;   ///< of the slope limiter
  const double* shocked = nullptr;  ///< of `limit_feet`
};

/// All that is done to a state after each stage: the checks, then the slope, realizability and
/// temperature limiters. It also sets the run's energy scale.
class StageLimiter {
 public:
  explicit StageLimiter(Discretisation& run) : run_(run), slope_(run), flags_(run.grid.rows(1)) {}

  /// Throws SolverError for a state that is not finite, or cannot be made realizable.
  void operator()(Rows& state, double t, LimiterShares shares = {});

  /// The part of that which leaves the means alone. Returns whether it limited a slope.
  bool limit_modes(Rows& state, LimiterShares shares);

 private:
  void require_finite(const Rows& state, double t) const;
  void shift_means(Rows& state, double sign) const;
  bool limit_flat_slopes(Rows& state, LimiterShares shares);
  bool limit_slopes(Rows& state, LimiterShares shares);
  void scale_modes(Rows& state);

  Discretisation& run_;
  SlopeLimiter slope_;
  Rows flags_;
  Rows before_;
};

}  // namespace radverify
