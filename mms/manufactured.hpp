#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "input/case.hpp"
#include "radverify/problem.hpp"

namespace radverify {

struct ManufacturedProblem {
  /// Validated, with `manufactured` filled for the model.
  Problem problem;
  /// The exact E and F of that model. T is problem.manufactured->temperature.
  Coefficient energy;
  Coefficient flux;
  /// Terms of the model's equations that vanish on this solution, so that it cannot verify them,
  /// as noun phrases: "scattering", "the convective correction".
  std::vector<std::string> unexercised;
};

/// The problem whose solution, for a closure, "sN" or "transport", is the case's [exact] table.
/// Throws InputError, with the place, for a solution that is not finite, not smooth, not
/// realizable, at odds with its boundaries, or makes the control parameter delta act.
ManufacturedProblem manufacture(const Case& solution, std::string_view model);

}  // namespace radverify
