// Manufactured forcing is built from the solver's own closure, so a fault in a closure cancels
// out of every order study. This check finds it, by quadrature of the closure's ansatz.
#pragma once

#include <string>
#include <vector>

#include "solver/closures/closure.hpp"

namespace radverify {

/// The largest deviation of one coefficient, in one of the closure's forms, over all states.
struct ClosureDeviation {
  std::string form;      ///< "at", "formulas" or "kernel"
  std::string quantity;  ///< "flux", "flux slope", "convection", "diffusion[1]"
  double error = 0;      ///< at E = 1; infinite where a value is not finite
  double tolerance = 0;
  std::string state;  ///< where: "moments (1, 0.3)"

  [[nodiscard]] bool passed() const { return error <= tolerance; }
};

struct ClosureCheck {
  /// "quadrature of the ansatz". A closure without one has only its forms checked against each
  /// other, and this says so.
  std::string reference;
  int states = 0;
  std::vector<ClosureDeviation> deviations;  ///< never empty; the worst, by its tolerance, first

  [[nodiscard]] bool passed() const { return deviations.front().passed(); }
};

ClosureCheck check_closure(const Closure& closure);

}  // namespace radverify
