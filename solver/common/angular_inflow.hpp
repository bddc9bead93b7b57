// Integrals over the directions of a boundary of type psi, whose formula may jump or peak anywhere.
#pragma once

#include <vector>

#include "radverify/problem.hpp"
#include "solver/common/basis.hpp"

namespace radverify {

class AngularInflow {
 public:
  /// For the directions that enter at one end, or else for those that leave it, and for integrands
  /// up to `degree`. Side 0 is the left end.
  AngularInflow(const Problem& problem, int side, bool entering, int degree);

  /// Points |mu| in (0, 1), with psi / c in their weights. Throws InputError where psi is negative
  /// or not finite along a direction that enters. It also integrates polynomials in that `root` of
  /// mu.
  [[nodiscard]] Quadrature at(double t, int root = 1) const;
  /// The same for polynomials between these `cosines`.
  [[nodiscard]] Quadrature in_pieces(double t, const std::vector<double>& cosines) const;

 private:
  /// The rule on the panels between consecutive `edges`.
  [[nodiscard]] Quadrature on_panels(const std::vector<double>& edges, double t) const;
  [[nodiscard]] std::vector<double> integrals(const std::vector<double>& edges, double t) const;
  [[nodiscard]] std::vector<double> refined(std::vector<double> edges, double t) const;
  void scan(double t);

  const Coefficient& intensity_;
  double c_;
  double direction_;
  bool entering_;
  Quadrature rule_;
  std::vector<double> edges_;  ///< in y, where |mu| = sin(pi y / 2) crowds towards a beam
};

}  // namespace radverify
