// What comes in and what the ansatz sends out make the flux, but only after a layer of no width has
// changed the ansatz by whatever the incoming waves cannot carry away. To first order that change
// is a polynomial times q^-5. In the polynomials that are orthonormal for this weight its
// coefficients c obey (A+ + K) c = d: A+ is the part of the flux Jacobian that comes in, K c the
// change of the outgoing flux, and d the inflow less the ansatz's own.
#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include "solver/boundaries/open_end.hpp"
#include "solver/closures/entropy_dual.hpp"

namespace radverify {
namespace {

constexpr int angles = EntropyQuadrature::size;
using Angular = Eigen::Array<double, angles, 1>;

/// max(-mu, 0) times the weights. Those nearest to its kink are adjusted so that the rule
/// integrates it exactly against low powers of mu; Gauss's own would be off by 1e-3.
const Angular& outgoing_weights() {
  static const Angular weights = [] {
    constexpr int adjusted = 5;
    const Angular mu(entropy_quadrature().mu.data());
    Angular result = Angular(entropy_quadrature().weight.data()) * (-mu).max(0);
    Eigen::MatrixXd powers(adjusted, adjusted);
    Eigen::VectorXd lacking(adjusted);
    for (int j = 0; j < adjusted; ++j) {
      const Angular power = mu.pow(2 * j);
      lacking[j] = 1.0 / (2 * j + 2) - (result * power).sum();
      powers.row(j) = 2 * power.segment(angles / 2, adjusted).transpose();
    }
    const Eigen::ArrayXd change = powers.inverse() * lacking;
    result.segment(angles / 2, adjusted) += change;
    result.segment(angles / 2 - adjusted, adjusted) += change.reverse();
    return result;
  }();
  return weights;
}

/// The ansatz of a slowly changing state, at the angles of the entropy closures.
class SampledAnsatz {
 public:
  void find(std::span<const double> moments) {
    count_ = static_cast<int>(moments.size());
    if (!(moments[0] > 1e-290)) {
      density = 0;
      return;
    }
    MomentArray<double> u{};
    for (int l = 0; l < count_; ++l) u[l] = moments[l] / moments[0];
    solve_entropy_dual({u.data(), moments.size()},
                       {.top = count_, .tolerance = 1e-9, .iterations = 60}, state_);
    q = series(state_.q, count_);
    density = moments[0] / q.square().square();
  }

  static Angular series(const MomentArray<double>& coefficients, int count) {
    Angular sum = Angular::Zero();
    for (int l = 0; l < count; ++l) sum += coefficients[l] * legendre_at_angles(l);
    return sum;
  }

  /// The flux of moment l that a density carries along mu < 0.
  static double outflow(const Angular& density, int l) {
    return -(outgoing_weights() * density * legendre_at_angles(l)).sum();
  }

  static double moment(const Angular& density, int l) {
    return (Angular(entropy_quadrature().weight.data()) * density * legendre_at_angles(l)).sum();
  }

  [[nodiscard]] const EntropyBasis<double>& basis() const { return state_.basis; }

  Angular q = Angular::Ones();
  Angular density;

 private:
  static Angular legendre_at_angles(int l) {
    return Angular(entropy_quadrature().legendre[l].data());
  }

  int count_ = 0;
  EntropyState state_;
};

/// Two densities in angle.
struct Layer {
  Angular change;  ///< of the ansatz
  /// Its moments are what a unit of u^ - u adds to the fluxes of waves that stand still. Those have
  /// the inside's flux alone, and with u for u^ would lose an order; waves that move do not.
  Angular standing;
};

class EntropyEnd final : public OpenEnd {
 public:
  explicit EntropyEnd(const EndChoice& choice)
      : n_(choice.closure.order), perturbed_(choice.perturbed) {}

  EndCorrection write(const FaceState& inside, const FaceState& outside,
                      std::span<double> fluxes) override {
    inside_.find(inside.moments);
    if (outside.incoming.empty()) outside_.find(outside.moments);
    MomentArray<double> excess{};
    for (int l = 0; l <= n_; ++l) {
      const double in = outside.incoming.empty()
                            ? outside.fluxes[l] - SampledAnsatz::outflow(outside_.density, l)
                            : outside.incoming[l];
      fluxes[l] = in + SampledAnsatz::outflow(inside_.density, l);
      excess[l] = fluxes[l] - inside.fluxes[l];
    }
    // First order holds only while the layer changes what goes out by less than all of it. Past
    // that, as when light first reaches a dark cell, the plain sum is the flux.
    const auto [change, standing] = find_layer(excess);
    const double asked = -SampledAnsatz::outflow(change.abs(), 0);
    const double allowed = -SampledAnsatz::outflow(inside_.density, 0);
    const bool has_layer = std::isfinite(asked) && allowed > 0;
    const double share = !has_layer ? 0 : asked > allowed ? allowed / asked : 1;
    for (int l = 0; has_layer && l <= n_; ++l)
      fluxes[l] += share * SampledAnsatz::outflow(change, l);
    if (!perturbed_) return {};

    // The correction makes up the last flux.
    const EndCondition condition{.value = fluxes[n_] - inside.fluxes[n_] + outside.correction};
    fluxes[n_] = inside.fluxes[n_];
    for (int l = 0; l < n_; ++l) {
      coupling_[l] = has_layer ? share * SampledAnsatz::moment(standing, l) : 0;
    }
    return {condition, std::span(coupling_).first(n_)};
  }

 private:
  /// Diffusion leaves a perturbed closure no layer in its last multiplier, and one wave fewer.
  [[nodiscard]] Layer find_layer(const MomentArray<double>& excess) const {
    const int waves = n_ + (perturbed_ ? 0 : 1);
    const Angular tangent = inside_.density / inside_.q;
    const Angular measure = Angular(entropy_quadrature().weight.data()) * tangent;
    Eigen::MatrixXd polynomials(angles, waves);
    Eigen::VectorXd load(waves);
    Eigen::VectorXd per_jump(waves);
    MomentArray<double> unit_jump{};
    unit_jump[n_ - 1] = upper_share(n_ - 1);
    for (int k = 0; k < waves; ++k) {
      const Angular values = SampledAnsatz::series(inside_.basis().polynomial[k], k + 1);
      const double norm = std::sqrt((measure * values.square()).sum());
      polynomials.col(k) = values / norm;
      load[k] = inside_.basis().applied(k, excess) / norm;
      per_jump[k] = inside_.basis().applied(k, unit_jump) / norm;
    }
    if (!polynomials.allFinite()) return {Angular::Constant(HUGE_VAL), Angular::Zero()};
    const auto gram = [&](const Eigen::VectorXd& weight) -> Eigen::MatrixXd {
      return polynomials.transpose().lazyProduct((weight.asDiagonal() * polynomials).eval());
    };
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> jacobian(
        gram(measure * Angular(entropy_quadrature().mu.data())));
    const Eigen::MatrixXd incoming =
        jacobian.eigenvectors() * jacobian.eigenvalues().cwiseMax(0).asDiagonal();
    const Eigen::MatrixXd response = incoming.lazyProduct(jacobian.eigenvectors().transpose()) +
                                     gram(outgoing_weights() * tangent);
    const Eigen::VectorXd coefficients = response.inverse() * load;
    const Eigen::ArrayXd speeds = jacobian.eigenvalues().array().abs();
    const Eigen::ArrayXd by_wave = jacobian.eigenvectors().transpose().lazyProduct(per_jump);
    const Eigen::VectorXd still = (1 - speeds / speeds.maxCoeff()) * by_wave;
    const Eigen::VectorXd standing = jacobian.eigenvectors().lazyProduct(still);
    return {tangent * (polynomials * coefficients).array(),
            tangent * (polynomials * standing).array()};
  }

  int n_;
  bool perturbed_;
  SampledAnsatz inside_;
  SampledAnsatz outside_;
  MomentArray<double> coupling_{};
};

}  // namespace

std::unique_ptr<OpenEnd> make_entropy_end(const EndChoice& choice) {
  return std::make_unique<EntropyEnd>(choice);
}

}  // namespace radverify
