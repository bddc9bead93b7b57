// Written in the vector g = gamma n of the ansatz (1 + g . Omega)^-4 instead of the unit vector n,
// so that nothing is singular at F = 0.
#include "radverify/tensors.hpp"

#include <fmt/format.h>

#include "radverify/errors.hpp"
#include "solver/closures/m1_coefficients.hpp"

namespace radverify {
namespace {

using DualVector = std::array<Dual, 3>;

double kronecker(int i, int j) {
  return i == j ? 1 : 0;
}

/// The tensors over c, with their derivatives along one change of E and F.
class M1Tensors {
 public:
  explicit M1Tensors(const RadiationState& state, double energy_change = 0,
                     const Vector3& flux_change = {})
      : energy_(state.energy, energy_change) {
    DualVector f;
    Dual f_squared = 0;
    for (int i = 0; i < 3; ++i) {
      f[i] = Dual(state.flux[i], flux_change[i]) / (state.c * energy_);
      f_squared = f_squared + f[i] * f[i];
    }
    if (!(state.c > 0 && state.energy > 0 && f_squared.value <= 1 + 1e-12)) {
      throw InputError(
          fmt::format("the M1 tensors need c > 0, E > 0 and |F| <= cE, but c = {:g}, "
                      "E = {:g} and |F|/(cE) = {:.12g}",
                      state.c, state.energy, std::sqrt(f_squared.value)));
    }
    const Dual factor = -3 / (2 + sqrt(4 - 3 * f_squared));
    for (int i = 0; i < 3; ++i) g_[i] = factor * f[i];
    square_ = factor * factor * f_squared;
    // Only the series is used near 0, where the root's derivative is infinite.
    tail_ = atanh_tail(square_.value > 0.01 ? sqrt(square_) : Dual(0), square_);
  }

  /// (E/2) [(1 - chi_2) Id + (3 chi_2 - 1) n n].
  [[nodiscard]] Dual pressure(int i, int j) const {
    return energy_ * ((1 - square_) * kronecker(i, j) + 4 * g_[i] * g_[j]) / (3 + square_);
  }

  /// (3E/2) (chi_1 - chi_3) Id v n + (E/2) (5 chi_3 - 3 chi_1) n n n. The paper prints 3/2 for
  /// both terms; with it the entry along n would not be chi_3 E.
  [[nodiscard]] Dual third_moment(int i, int j, int k) const {
    const Dual gap = 1 - square_;
    // chi_1 = -4 gamma / (3 + gamma^2), and chi_1 - chi_3 = -gamma across / (3 + gamma^2).
    const Dual across = gap * (1 + square_ + 3 * gap * gap * tail_);
    // along = (8 - 5 across) / gamma^2, with the constant term of the tail cancelled by hand.
    const Dual rest =
        square_.value > 0.2025 ? (tail_ - 0.2) / square_ : odd_reciprocal_series<22>(7, square_);
    const Dual along =
        5 * square_ + 3 * (3 - 3 * square_ + square_ * square_) - 15 * gap * gap * gap * rest;
    const Dual mixed = kronecker(i, j) * g_[k] + kronecker(j, k) * g_[i] + kronecker(k, i) * g_[j];
    return -energy_ * (across * mixed + along * g_[i] * g_[j] * g_[k]) / (2 * (3 + square_));
  }

 private:
  Dual energy_;
  DualVector g_;
  Dual square_;
  Dual tail_;
};

template <class Entry>
Tensor2 tensor_of(const Entry& entry) {
  Tensor2 tensor{};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) tensor[i][j] = entry(i, j);
  }
  return tensor;
}

void require_opacity(double sigma_t) {
  if (!(sigma_t > 0)) {
    throw InputError(fmt::format("the corrections need sigma_t > 0, not {:g}", sigma_t));
  }
}

}  // namespace

Tensor2 m1_pressure(const RadiationState& state) {
  const M1Tensors m1(state);
  return tensor_of([&](int i, int j) { return m1.pressure(i, j).value; });
}

Tensor3 m1_third_moment(const RadiationState& state) {
  const M1Tensors m1(state);
  Tensor3 tensor{};
  for (int k = 0; k < 3; ++k) {
    tensor[k] = tensor_of([&](int i, int j) { return state.c * m1.third_moment(i, j, k).value; });
  }
  return tensor;
}

Tensor2 convective_correction(const RadiationState& state, double gain, double sigma_t) {
  require_opacity(sigma_t);
  const M1Tensors m1(state, 1);
  return tensor_of([&](int i, int j) {
    return (kronecker(i, j) / 3 - m1.pressure(i, j).slope) * gain / sigma_t;
  });
}

Tensor2 diffusive_correction(const RadiationState& state, const RadiationGradient& gradient,
                             double sigma_t) {
  require_opacity(sigma_t);
  const auto along_axis = [&](int k) {
    return M1Tensors(state, gradient.energy[k],
                     {gradient.flux[0][k], gradient.flux[1][k], gradient.flux[2][k]});
  };
  const std::array axes{along_axis(0), along_axis(1), along_axis(2)};
  // The last two terms are the change of Pi along (div F, c^2 div Pi).
  double flux_divergence = 0;
  Vector3 force{};
  for (int k = 0; k < 3; ++k) {
    flux_divergence += gradient.flux[k][k];
    for (int i = 0; i < 3; ++i) force[i] += state.c * state.c * axes[k].pressure(i, k).slope;
  }
  const M1Tensors carried(state, flux_divergence, force);
  return tensor_of([&](int i, int j) {
    double divergence = 0;
    for (int k = 0; k < 3; ++k) divergence += state.c * axes[k].third_moment(i, j, k).slope;
    return (carried.pressure(i, j).slope - divergence) / (state.c * sigma_t);
  });
}

}  // namespace radverify
