#pragma once

#include "solver/limiters/slope.hpp"

namespace radverify {

/// All that is done to a state after each stage: the checks, then the slope, realizability and
/// temperature limiters. It also sets the run's energy scale.
class StageLimiter {
 public:
  explicit StageLimiter(Discretisation& run) : run_(run), slope_(run), flags_(run.grid.rows(1)) {}

  /// Throws SolverError for a state that is not finite, or cannot be made realizable.
  /// `spared` is that of the slope limiter.
  void operator()(Rows& state, double t, const double* spared = nullptr);

  /// The part of that which leaves the means alone. Returns whether it limited a slope.
  bool limit_modes(Rows& state, const double* spared);

 private:
  void require_finite(const Rows& state, double t) const;
  void shift_means(Rows& state, double sign) const;
  bool limit_slopes(Rows& state, const double* spared);
  void scale_modes(Rows& state);

  Discretisation& run_;
  SlopeLimiter slope_;
  Rows flags_;
  Rows before_;
};

}  // namespace radverify
