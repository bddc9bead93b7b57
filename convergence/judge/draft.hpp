// A random problem while it is written. It is drawn with c = 1 on [0, 1], in formulas of X and S,
// and handed out in other units.
#pragma once

#include <random>

#include "convergence/judge/known_problems.hpp"
#include "solver/common/formula_shape.hpp"

namespace radverify {

/// A function of one variable, as a formula and as code.
struct Curve1D {
  std::string formula;
  std::function<double(double)> value;
  std::function<double(double)> integral;  ///< from 0
  std::vector<double> edges;  ///< between which it is smooth on the scale of their gaps
};

class Draft {
 public:
  explicit Draft(unsigned seed) : random_(seed) {}

  /// Not the standard's distributions, whose values differ between libraries. To four digits.
  double between(double low, double high);
  double decades(double low, double high);
  bool chance(double share) { return between(0, 1) < share; }

  /// Up to three layers on a background, some of them foils; with `voids`, some of them empty.
  Curve1D layers(double largest, bool voids);
  /// A flash, a burst, a ramp or a constant, somewhere within `times`.
  Curve1D event(Range times);

  /// `formula` is in the problem's own units.
  void set(const std::string& key, const std::string& formula);
  void set_boundary(const char* side, const char* type, const std::string& energy = "");

  void make_sphere(double inner_wall = 0) {
    sphere_ = true;
    left_ = inner_wall;
    lines_ += "domain.geometry = 'sphere'\n";
  }

  /// `time` may be `steady_time`. Takes the answer in the problem's own units too.
  KnownProblem finish(double time, KnownProblem answer);

 private:
  std::mt19937 random_;
  std::string lines_;
  bool sphere_ = false;
  double left_ = 0;
};

/// To 1e-13, between `cuts`; the integrand may be singular at those.
double quadrature(double low, double high, std::vector<double> cuts,
                  const std::function<double(double)>& integrand);

}  // namespace radverify
