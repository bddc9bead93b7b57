// The moments that a problem prescribes outside each end.
#pragma once

#include <optional>
#include <vector>

#include "solver/common/angular_inflow.hpp"
#include "solver/state/discretisation.hpp"
#include "solver/system/m1_moments.hpp"

namespace radverify {

/// The moments on one side of a face, and their fluxes.
struct FaceState {
  explicit FaceState(int count) : moments(count), fluxes(count) {}

  std::vector<double> moments;
  std::vector<double> fluxes;
  /// The part of the last flux that is a correction; outside, 0 but for a manufactured solution.
  double correction = 0;
  /// Outside: each moment's flux along the directions that enter, with mu counted inwards. Empty
  /// for a manufactured solution, whose inflow is whatever fits its moments.
  std::vector<double> incoming;
};

/// What lies outside an end that is neither periodic nor reflecting.
class Outside {
 public:
  Outside(const Discretisation& run, const End& end);

  const FaceState& at(double t);

 private:
  void set_exact(double t);
  void set_correction(double t);
  void set_prescribed(double t);
  void set_m1_distribution(double t);
  void set_any_distribution(double t);

  const Discretisation& run_;
  const Boundary& boundary_;
  double x_;
  double normal_;
  M1Moments distribution_;
  M1Moments entering_half_;
  std::vector<AngularInflow> shape_;  ///< of type psi: the directions that enter, and the others
  std::vector<double> half_moments_;  ///< 0..N+1 of the directions that enter, mu inwards
  FaceState state_;
  std::vector<Dual> scratch_;
  std::optional<double> time_;
};

}  // namespace radverify
