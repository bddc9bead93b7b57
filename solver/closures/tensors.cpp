#include "radverify/tensors.hpp"

#include <fmt/format.h>

#include "radverify/errors.hpp"
#include "solver/closures/m1_tensors.hpp"

namespace radverify {
namespace {

/// With their derivatives along one change of E and F.
M1Tensors<Dual> tensors_at(const RadiationState& state, double energy_change = 0,
                           const Vector3& flux_change = {}) {
  const double f =
      std::hypot(state.flux[0], state.flux[1], state.flux[2]) / (state.c * state.energy);
  if (!(state.c > 0 && state.energy > 0 && f * f <= 1 + 1e-12)) {
    throw InputError(
        fmt::format("the M1 tensors need c > 0, E > 0 and |F| <= cE, but c = {:g}, "
                    "E = {:g} and |F|/(cE) = {:.12g}",
                    state.c, state.energy, f));
  }
  std::array<Dual, 3> flux;
  for (int i = 0; i < 3; ++i) flux[i] = Dual(state.flux[i], flux_change[i]) / state.c;
  return {Dual(state.energy, energy_change), flux};
}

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
  const M1Tensors m1 = tensors_at(state);
  return tensor_of([&](int i, int j) { return m1.pressure(i, j).value; });
}

Tensor3 m1_third_moment(const RadiationState& state) {
  const M1Tensors m1 = tensors_at(state);
  Tensor3 tensor{};
  for (int k = 0; k < 3; ++k) {
    tensor[k] = tensor_of([&](int i, int j) { return state.c * m1.third_moment(i, j, k).value; });
  }
  return tensor;
}

Tensor2 convective_correction(const RadiationState& state, double gain, double sigma_t) {
  require_opacity(sigma_t);
  const M1Tensors m1 = tensors_at(state, 1);
  return tensor_of([&](int i, int j) {
    return (kronecker(i, j) / 3 - m1.pressure(i, j).slope) * gain / sigma_t;
  });
}

Tensor2 diffusive_correction(const RadiationState& state, const RadiationGradient& gradient,
                             double sigma_t) {
  require_opacity(sigma_t);
  const auto along_axis = [&](int k) {
    return tensors_at(state, gradient.energy[k],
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
  const M1Tensors carried = tensors_at(state, flux_divergence, force);
  return tensor_of([&](int i, int j) {
    double divergence = 0;
    for (int k = 0; k < 3; ++k) divergence += state.c * axes[k].third_moment(i, j, k).slope;
    return (carried.pressure(i, j).slope - divergence) / (state.c * sigma_t);
  });
}

}  // namespace radverify
