// The state on the boundary differs from the inside by incoming waves alone, and meets as many
// linear conditions as there are of those. A perturbed closure's state ends with u_{N+1}, which
// stands for the correction. It and u_N do not move as waves, and are left one relation.
#include <Eigen/LU>
#include <Eigen/QR>

#include "solver/boundaries/open_end.hpp"
#include "solver/common/basis.hpp"

namespace radverify {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

Eigen::Map<const VectorXd> as_vector(std::span<const double> values) {
  return {values.data(), std::ssize(values)};
}

/// Entry (l, i) is P_l(mu_i): column i holds the moments of a beam along mu_i.
MatrixXd legendre_table(int count, const VectorXd& mu) {
  MatrixXd table = MatrixXd::Ones(count, mu.size());
  for (int l = 0; l + 1 < count; ++l) {
    table.row(l + 1) = table.row(l).cwiseProduct(mu.transpose());
    if (l > 0) table.row(l + 1) -= lower_share(l) * table.row(l - 1);
    table.row(l + 1) /= upper_share(l);
  }
  return table;
}

/// Takes `count` moments of a polynomial to the sums of weight_i P_l(mu_i) times its value at mu_i.
MatrixXd summed_moments(int count, const VectorXd& mu, const VectorXd& weight) {
  const MatrixXd table = legendre_table(count, mu);
  const MatrixXd weighted = table * weight.asDiagonal();
  const MatrixXd density =
      table.transpose() * VectorXd::LinSpaced(count, 0.5, count - 0.5).asDiagonal();
  return weighted * density;
}

/// Takes moments to the part of their fluxes that goes along `direction`, 1 or -1. Godunov's flux
/// splits the waves, whose speeds are Gauss points; the others split the directions.
MatrixXd split_flux(int count, BoundaryFlux flux, double direction) {
  const Quadrature rule = gauss_legendre(count);
  const VectorXd y = as_vector(rule.points);
  const VectorXd weight = as_vector(rule.weights);
  if (flux == BoundaryFlux::riemann) {
    return summed_moments(count, y, direction * weight.cwiseProduct((direction * y).cwiseMax(0)));
  }
  const VectorXd mu = direction * (y.array() + 1) / 2;
  return summed_moments(count, mu, weight.cwiseProduct(mu) / 2);
}

/// The waves of the first `waves` moments that come in, or else the others, as states of `size`.
MatrixXd wave_states(int waves, bool incoming, int size) {
  const int count = incoming ? waves / 2 : waves - waves / 2;
  MatrixXd states = MatrixXd::Zero(size, count);
  if (count == 0) return states;
  const std::vector<double> speeds = gauss_legendre(waves).points;
  states.topRows(waves) =
      legendre_table(waves, as_vector(speeds).segment(incoming ? waves - count : 0, count));
  return states;
}

/// `on_state` times the state must equal `on_data` times the outside's moments or inflow.
struct LinearConditions {
  MatrixXd on_state;
  MatrixXd on_data;
  bool reads_moments = false;
};

/// The fluxes of the even moments that come in: the same as the odd moments of the incoming half.
LinearConditions marshak_conditions(int moments, int size) {
  MatrixXd even = MatrixXd::Zero(size / 2, size);
  for (int row = 0; row < size / 2; ++row) even(row, 2 * row) = 1;
  return {even * split_flux(size, BoundaryFlux::kinetic, 1), even.leftCols(moments)};
}

/// What comes in and what leaves must add up to the state's own flux. That is too many conditions:
/// a layer of no width may change the waves that do not come in. These are the ones it cannot meet.
LinearConditions split_conditions(int moments, int size, BoundaryFlux flux) {
  const bool perturbed = size > moments;
  MatrixXd incoming = MatrixXd::Zero(moments, size);
  incoming.leftCols(moments) = split_flux(moments, flux, 1);
  if (perturbed) incoming(moments - 1, moments) = upper_share(moments - 1);
  MatrixXd layer = wave_states(moments - (perturbed ? 1 : 0), false, moments);
  // Godunov's flux keeps each wave to itself, also one at rest, which it would take to 0.
  if (perturbed || flux != BoundaryFlux::riemann) layer = split_flux(moments, flux, -1) * layer;
  const MatrixXd basis = layer.householderQr().householderQ();
  const MatrixXd unmet = basis.rightCols(moments - layer.cols()).transpose();
  const MatrixXd on_state = unmet * incoming;
  if (flux == BoundaryFlux::riemann) return {on_state, on_state.leftCols(moments), true};
  return {on_state, unmet};
}

LinearConditions conditions_of(const EndChoice& choice) {
  const int moments = choice.closure.order + 1;
  const int size = moments + (choice.perturbed ? 1 : 0);
  if (choice.prescribes_energy) {
    return {MatrixXd::Identity(1, size), MatrixXd::Identity(1, moments), true};
  }
  // Diffusion's ansatz is linear in mu, so its kinetic flux is Marshak's.
  if (choice.flux == BoundaryFlux::marshak || moments == 1)
    return marshak_conditions(moments, size);
  return split_conditions(moments, size, choice.flux);
}

class PolynomialEnd final : public OpenEnd {
 public:
  explicit PolynomialEnd(const EndChoice& choice)
      : n_(choice.closure.order),
        perturbed_(choice.perturbed),
        conditions_(conditions_of(choice)),
        state_(conditions_.on_state.cols()),
        shortfall_(conditions_.on_state.rows()) {
    const MatrixXd waves =
        wave_states(n_ + (perturbed_ ? 0 : 1), true, static_cast<int>(state_.size()));
    MatrixXd freedom = MatrixXd::Zero(state_.size(), shortfall_.size());
    freedom.leftCols(waves.cols()) = waves;
    if (perturbed_) freedom(n_ + 1, freedom.cols() - 1) = 1;
    const MatrixXd effect = conditions_.on_state * freedom;
    response_ = freedom * effect.inverse();
    per_last_moment_ = -response_ * conditions_.on_state.col(n_);
  }

  std::optional<EndCondition> condition(std::span<const double> known,
                                        const FaceState& outside) override {
    if (!perturbed_) return EndCondition{};
    meet_conditions(known, outside);
    return EndCondition{.transfer = -upper_share(n_) * per_last_moment_[n_ + 1],
                        .value = upper_share(n_) * state_[n_ + 1]};
  }

  EndCorrection write(const FaceState& inside, const FaceState& outside,
                      std::span<double> fluxes) override {
    const EndCondition robin = *condition(std::span(inside.moments).first(n_), outside);
    if (perturbed_) {
      const double u = inside.moments[n_];
      const double last = u + robin.correction(-1, u, inside.correction) - inside.correction;
      state_ += last * per_last_moment_;
      state_[n_] = last;
    } else {
      meet_conditions(inside.moments, outside);
    }
    for (int l = 0; l <= n_; ++l) {
      fluxes[l] = (l > 0 ? lower_share(l) * state_[l - 1] : 0) +
                  (l < n_ ? upper_share(l) * state_[l + 1] : 0);
    }
    return {robin};
  }

 private:
  void load(std::span<const double> moments) {
    state_.setZero();
    state_.head(std::ssize(moments)) = as_vector(moments);
  }

  /// Leaves in `state_` the boundary state for these moments inside; any further ones are 0.
  void meet_conditions(std::span<const double> inside, const FaceState& outside) {
    if (outside.incoming.empty()) {
      load(outside.moments);
      if (perturbed_) state_[n_ + 1] = outside.correction / upper_share(n_);
      shortfall_.noalias() = conditions_.on_state * state_;
    } else {
      shortfall_.noalias() =
          conditions_.on_data *
          as_vector(conditions_.reads_moments ? outside.moments : outside.incoming);
    }
    load(inside);
    shortfall_.noalias() -= conditions_.on_state * state_;
    state_.noalias() += response_ * shortfall_;
  }

  int n_;
  bool perturbed_;
  LinearConditions conditions_;
  MatrixXd response_;  ///< the change of the state that makes up a shortfall
  VectorXd per_last_moment_;
  VectorXd state_;
  VectorXd shortfall_;
};

/// Diffusion with E prescribed: there is no wave, and no explicit flux.
class DirichletEnd final : public OpenEnd {
 public:
  std::optional<EndCondition> condition(std::span<const double> /*known*/,
                                        const FaceState& outside) override {
    return EndCondition{.prescribed = true, .value = outside.moments[0]};
  }

  EndCorrection write(const FaceState& /*inside*/, const FaceState& outside,
                      std::span<double> fluxes) override {
    fluxes[0] = 0;
    return {*condition({}, outside)};
  }
};

}  // namespace

std::unique_ptr<OpenEnd> make_polynomial_end(const EndChoice& choice) {
  if (choice.prescribes_energy && choice.closure.order == 0)
    return std::make_unique<DirichletEnd>();
  return std::make_unique<PolynomialEnd>(choice);
}

}  // namespace radverify
