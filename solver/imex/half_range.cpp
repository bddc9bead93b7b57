#include "solver/imex/half_range.hpp"

#include <Eigen/LU>

#include "solver/common/basis.hpp"

namespace radverify {
namespace {

/// Entry (l, i) is P_l(mu_i).
Eigen::MatrixXd legendre_table(int count, const Eigen::VectorXd& mu) {
  Eigen::MatrixXd table = Eigen::MatrixXd::Ones(count, mu.size());
  for (int l = 0; l + 1 < count; ++l) {
    table.row(l + 1) = table.row(l).cwiseProduct(mu.transpose());
    if (l > 0) table.row(l + 1) -= lower_share(l) * table.row(l - 1);
    table.row(l + 1) /= upper_share(l);
  }
  return table;
}

/// Takes `count` moments of a polynomial distribution to its odd moments over mu > 0.
Eigen::MatrixXd half_range_matrix(int count) {
  const Quadrature rule = gauss_legendre(count);
  const Eigen::VectorXd mu = (Eigen::Map<const Eigen::ArrayXd>(rule.points.data(), count) + 1) / 2;
  const Eigen::MatrixXd table = legendre_table(count, mu);
  const Eigen::MatrixXd odd =
      table(Eigen::seqN(1, count / 2, 2), Eigen::seqN(0, count)) *
      Eigen::Map<const Eigen::VectorXd>(rule.weights.data(), count).asDiagonal();
  const Eigen::MatrixXd density =
      table.transpose() * Eigen::VectorXd::LinSpaced(count, 0.25, count / 2.0 - 0.25).asDiagonal();
  return odd * density;
}

/// Works as at the left end; the right end is its mirror image.
class HalfRangeFlux final : public OpenEnd {
 public:
  HalfRangeFlux(const Closure& closure, double normal)
      : n_(closure.order),
        normal_(normal),
        perturbed_(closure.perturbed),
        half_range_(half_range_matrix(n_ + (perturbed_ ? 2 : 1))),
        state_(half_range_.cols()),
        shortfall_(half_range_.rows()) {
    // The state may change along the waves that come in, and in the moment after the last.
    const int waves = n_ + (perturbed_ ? 0 : 1);
    Eigen::MatrixXd freedom = Eigen::MatrixXd::Zero(state_.size(), shortfall_.size());
    if (waves > 1) {
      const std::vector<double> speeds = gauss_legendre(waves).points;
      freedom.topLeftCorner(waves, waves / 2) = legendre_table(
          waves, Eigen::Map<const Eigen::VectorXd>(speeds.data(), waves).tail(waves / 2));
    }
    if (perturbed_) freedom(n_ + 1, freedom.cols() - 1) = 1;
    const Eigen::MatrixXd effect = half_range_ * freedom;
    response_ = freedom * effect.inverse();
    per_last_moment_ = -response_ * half_range_.col(n_);
  }

  EndCondition condition(std::span<const double> known, const FaceState& outside) override {
    meet_conditions(known, outside);
    return {.transfer = -upper_share(n_) * per_last_moment_[n_ + 1],
            .value = mirrored(n_ + 1) * upper_share(n_) * state_[n_ + 1]};
  }

  void write(const FaceState& inside, const FaceState& outside, std::span<double> fluxes) override {
    if (perturbed_) {
      // The last moment takes its hybrid trace u^, from z^ = z + normal (u - u^) and the condition.
      const EndCondition robin = condition(std::span(inside.moments).first(n_), outside);
      const double last = mirrored(n_) *
                          (inside.moments[n_] + normal_ * (inside.correction - robin.value)) /
                          (1 + robin.transfer);
      state_ += last * per_last_moment_;
      state_[n_] = last;
    } else {
      meet_conditions(inside.moments, outside);
    }
    for (int l = 0; l <= n_; ++l) {
      fluxes[l] = mirrored(l + 1) * ((l > 0 ? lower_share(l) * state_[l - 1] : 0) +
                                     (l < n_ ? upper_share(l) * state_[l + 1] : 0));
    }
  }

 private:
  [[nodiscard]] double mirrored(int l) const { return l % 2 == 1 ? -normal_ : 1; }

  void load(std::span<const double> moments) {
    state_.setZero();
    for (int l = 0; l < std::ssize(moments); ++l) state_[l] = mirrored(l) * moments[l];
  }

  /// Leaves in `state_` the boundary state for these moments inside; any further ones are 0.
  void meet_conditions(std::span<const double> inside, const FaceState& outside) {
    if (outside.incoming.empty()) {
      load(outside.moments);
      if (perturbed_) state_[n_ + 1] = mirrored(n_ + 1) * outside.correction / upper_share(n_);
      shortfall_.noalias() = half_range_ * state_;
    } else {
      shortfall_ = Eigen::Map<const Eigen::VectorXd>(outside.incoming.data(), shortfall_.size());
    }
    load(inside);
    shortfall_.noalias() -= half_range_ * state_;
    state_.noalias() += response_ * shortfall_;
  }

  int n_;
  double normal_;
  bool perturbed_;
  Eigen::MatrixXd half_range_;
  Eigen::MatrixXd response_;  ///< the change of the state that makes up a shortfall
  Eigen::VectorXd per_last_moment_;
  Eigen::VectorXd state_;
  Eigen::VectorXd shortfall_;
};

}  // namespace

std::unique_ptr<OpenEnd> make_half_range_flux(const Closure& closure, double normal) {
  return std::make_unique<HalfRangeFlux>(closure, normal);
}

}  // namespace radverify
