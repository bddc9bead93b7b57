// Interval arithmetic on a tape. Bounds are not rounded outwards, so they hold to round-off.
#pragma once

#include <vector>

#include "expression/expression.hpp"
#include "solver/common/formula_shape.hpp"

namespace radverify {

struct StepBounds : Enclosure {
  /// The step itself takes more than one branch in the box.
  bool undecided = false;
  /// Otherwise the branch that it takes; 0 for an operation that has only one.
  double branch = 0;
};

/// Of every step of the tape.
std::vector<StepBounds> enclose_steps(const Tape& tape, const Box& box);

}  // namespace radverify
