// Fully implicit steps, for phases in which the solution changes far more slowly than light crosses
// a cell: backward differences of order 1 to 4, which choose their order and length.
//
// Their error is held well below the mesh's, as estimated from the state, so it falls with the
// mesh and is part of any estimate of that.
#pragma once

#include <cstdint>
#include <deque>

#include "solver/imex/newton.hpp"
#include "solver/state/integrator.hpp"

namespace radverify {

class SlowPhase final : public SlowSteps {
 public:
  /// False where the Jacobian would not fit in memory.
  static bool affordable(const Discretisation& run);

  SlowPhase(Discretisation& run, SchemeTerms& terms, OrdinaryStep ordinary);

  void begin(const Rows& state, double t) override;
  std::optional<double> attempt(double stop, double longest) override;
  std::optional<double> relax(double step) override;
  [[nodiscard]] Rows state() const override;
  [[nodiscard]] double effort() const override { return newton_.effort(); }

 private:
  struct Level : ImplicitState {
    double time = 0;
  };
  /// Integrals of magnitudes: of the radiation's moments together, and of the material energy.
  using Sizes = std::array<double, 2>;
  /// A run of steps that have not grown far beyond `step`.
  struct Stall {
    double step = 0;
    std::int64_t count = 0;
    std::int64_t damped_steps = 0;  ///< of the last fall back to a low order
    std::int64_t damped_steps_left = 0;
  };

  [[nodiscard]] Sizes sizes_of(const Rows& unknowns) const;
  /// What the next Legendre mode would hold.
  [[nodiscard]] Sizes mesh_error() const;
  [[nodiscard]] double share_of(const Rows& change, Sizes allowed) const;
  /// The polynomial through the latest `count` levels, at t.
  void extrapolate(int count, double t, Rows& unknowns) const;
  bool solve(int order, double t, Sizes allowed);
  [[nodiscard]] double error_of(int order, double t, Sizes allowed);
  /// As a share of the solution.
  [[nodiscard]] double round_off(double step) const;
  void watch_for_stall(double t, double step, Sizes allowed);
  void accept(double t);

  Discretisation& run_;
  const Grid& grid_;
  Rates rates_;
  Newton newton_;
  double ordinary_step_;
  std::deque<Level> levels_;  ///< the latest first
  Level next_;
  ImplicitState past_;
  Rows scratch_;
  int order_ = 1;
  double step_ = 0;
  Stall stall_;
  double brightest_ = 0;
  double last_change_ = 1;  ///< of `relax`
};

}  // namespace radverify
