// The moments that a problem prescribes: at the start, and outside each end.
#pragma once

#include <optional>
#include <vector>

#include "solver/state/discretisation.hpp"

namespace radverify {

/// The Legendre moments of M1 distributions of unit energy density.
class M1Moments {
 public:
  explicit M1Moments(int count);

  /// `count` moments, valid until the next call.
  const std::vector<double>& operator()(double f);

  /// Writes the moments 1, 3, 5, ... of the half with mu > 0, times `energy`.
  void write_forward_half(double f, double energy, std::span<double> odd_moments);

 private:
  /// Sets the moments of the part with mu > lowest.
  void integrate(double f, double lowest);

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
  /// Outside a polynomial closure: the odd moments of the incoming half of the distribution, with
  /// mu counted inwards. Empty where they are those of the polynomial with `moments`.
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
