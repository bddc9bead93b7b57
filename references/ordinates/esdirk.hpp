// Kennedy and Carpenter's ESDIRK of ARK4(3)6L[2]SA: order 4 with an embedded order 3, stage order
// 2, L-stable. Its last stage is the result and gives the first rate of the next step.
#pragma once

#include <optional>

#include "references/ordinates/implicit_step.hpp"

namespace radverify {

/// Data are taken between these times, so that a step sees one side of a switch.
struct TimeWindow {
  double first = 0;
  double last = 0;
};

class Esdirk {
 public:
  static constexpr int stages = 6;

  /// `tolerance` is that of the iteration in each stage.
  Esdirk(ImplicitStep& implicit, const FieldNorm& norm, double tolerance);

  /// A backward Euler step, meant to be tiny. It finds the rate at the start and after a switch.
  bool restart(double t, double dt, TimeWindow window, FieldSizes least);
  /// Returns the estimated error, relative to the fields' sizes; nothing if a stage failed.
  std::optional<double> attempt(double t, double dt, TimeWindow window, FieldSizes least);
  void accept();

  [[nodiscard]] const KineticState& state() const { return state_; }
  /// What `accept` would make the state.
  [[nodiscard]] const KineticState& proposed() const { return stage_; }

 private:
  ImplicitStep& implicit_;
  FieldNorm norm_;
  double tolerance_;
  KineticState state_;
  KineticState start_;
  KineticState stage_;
  std::array<KineticState, stages> rates_;
};

}  // namespace radverify
