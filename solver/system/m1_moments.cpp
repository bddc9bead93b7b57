#include "solver/system/m1_moments.hpp"

#include <algorithm>

#include "solver/closures/m1_coefficients.hpp"
#include "solver/common/lanes.hpp"

namespace radverify {

M1Moments::M1Moments(int count) : moments_(count) {}

void M1Moments::integrate(double f, double lowest) {
  if (rule_.points.empty()) rule_ = gauss_legendre(96 + 2 * static_cast<int>(moments_.size()));
  std::ranges::fill(moments_, 0);
  // The M1 distribution is isotropic in a frame that moves at beta = -gamma. There the angle is y
  // and the weight (1 + beta y)^2, which has no peak.
  const double beta = clamped(-m1_gamma(f), -1 + 1e-12, 1 - 1e-12);
  const double half_width = (1 - (lowest - beta) / (1 - beta * lowest)) / 2;
  for (std::size_t i = 0; i < rule_.points.size(); ++i) {
    const double y = 1 + half_width * (rule_.points[i] - 1);
    const double doppler = 1 + beta * y;
    const double mu = (y + beta) / doppler;
    add_legendre_values(
        mu, half_width * rule_.weights[i] * doppler * doppler * 1.5 / (3 + beta * beta), moments_);
  }
}

const std::vector<double>& M1Moments::operator()(double f) {
  if (last_f_ == f && !last_was_half_) return moments_;
  last_f_ = f;
  last_was_half_ = false;
  std::ranges::fill(moments_, 0);
  if (f != 0 && moments_.size() > 2) integrate(f, -1);
  moments_[0] = 1;
  if (moments_.size() > 1) moments_[1] = f;
  return moments_;
}

const std::vector<double>& M1Moments::forward_half(double f) {
  if (last_f_ != f || !last_was_half_) integrate(f, 0);
  last_f_ = f;
  last_was_half_ = true;
  return moments_;
}

}  // namespace radverify
