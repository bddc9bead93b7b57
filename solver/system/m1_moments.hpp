#pragma once

#include <optional>
#include <vector>

#include "solver/common/basis.hpp"

namespace radverify {

/// The Legendre moments of M1 distributions of unit energy density.
class M1Moments {
 public:
  explicit M1Moments(int count);

  /// `count` moments, valid until the next call.
  const std::vector<double>& operator()(double f);

  /// The same of the half with mu > 0.
  const std::vector<double>& forward_half(double f);

 private:
  /// Sets the moments of the part with mu > lowest.
  void integrate(double f, double lowest);

  Quadrature rule_;
  std::vector<double> moments_;
  std::optional<double> last_f_;
  bool last_was_half_ = false;
};

}  // namespace radverify
