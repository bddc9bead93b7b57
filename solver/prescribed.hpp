// The moments that a problem prescribes: at the start, and outside each end.
#pragma once

#include <optional>
#include <vector>

#include "solver/discretisation.hpp"

namespace radverify {

/// The Legendre moments of M1 distributions of unit energy density.
class M1Moments {
 public:
  explicit M1Moments(int count);

  /// `count` moments, valid until the next call.
  const std::vector<double>& operator()(double f);

 private:
  Quadrature rule_;
  std::vector<double> moments_;
  std::optional<double> last_f_;
};

/// The projection of the initial data. It is not limited yet.
Rows initial_state(const Discretisation& run);

/// The moments on one side of a face, and their fluxes.
struct FaceState {
  explicit FaceState(int count) : moments(count), fluxes(count) {}

  std::vector<double> moments;
  std::vector<double> fluxes;
  /// The part of the last flux that is a correction; outside, 0 but for a manufactured solution.
  double correction = 0;
};

/// What lies outside an end that is neither periodic nor reflecting. For a diffusion model it is
/// the isotropic radiation that sends in the same flux.
class Outside {
 public:
  Outside(const Discretisation& run, const End& end);

  const FaceState& at(double t);

 private:
  void set_exact(double t);
  void set_correction(double t);
  void set_prescribed(double t);

  const Discretisation& run_;
  const Boundary& boundary_;
  double x_;
  double normal_;
  M1Moments distribution_;
  FaceState state_;
  std::vector<Dual> scratch_;
  std::optional<double> time_;
};

}  // namespace radverify
