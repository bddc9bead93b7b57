#include "radverify/tensors.hpp"

#include <gtest/gtest.h>
#include <Eigen/Dense>

#include <numbers>

#include "radverify/errors.hpp"
#include "solver/closures/m1_coefficients.hpp"
#include "solver/common/basis.hpp"

namespace radverify {
namespace {

/// Calls visit(weight, Omega) over the sphere.
template <class Visit>
void over_sphere(const Visit& visit) {
  constexpr int azimuths = 64;
  const Quadrature polar = gauss_legendre(48);
  for (std::size_t i = 0; i < polar.points.size(); ++i) {
    const double sine = std::sqrt(1 - polar.points[i] * polar.points[i]);
    for (int j = 0; j < azimuths; ++j) {
      const double phi = 2 * std::numbers::pi * j / azimuths;
      visit(polar.weights[i] * 2 * std::numbers::pi / azimuths,
            Vector3{sine * std::cos(phi), sine * std::sin(phi), polar.points[i]});
    }
  }
}

/// All by quadrature of psi = (alpha . m)^-4, m = (1, Omega), where alpha changes along x_k at the
/// rate slope.col(k). The corrections are the second moment of the part of
/// (c gain / 4 pi - Omega . grad psi) / sigma_t that no change of alpha can represent.
struct SphereOracle {
  RadiationState state{.c = 3};
  RadiationGradient gradient;
  Tensor2 pressure{};
  Tensor3 third{};
  Tensor2 convective{};
  Tensor2 diffusive{};

  SphereOracle(const Eigen::Vector4d& alpha, const Eigen::Matrix<double, 4, 3>& slope, double gain,
               double sigma) {
    Eigen::Matrix4d gram = Eigen::Matrix4d::Zero();
    Eigen::Vector4d streamed = Eigen::Vector4d::Zero();
    const auto at = [&](const Vector3& o) {
      const Eigen::Vector4d m(1, o[0], o[1], o[2]);
      const double weight = std::pow(alpha.dot(m), -5);
      return std::tuple(m, weight, Eigen::Vector3d(-4 * weight * slope.transpose() * m));
    };
    over_sphere([&](double w, const Vector3& o) {
      const auto [m, weight, grad] = at(o);
      gram += w * weight * m * m.transpose();
      streamed += w * grad.dot(m.tail<3>()) * m;
    });
    const Eigen::Vector4d fit_streaming = gram.inverse() * streamed;
    const Eigen::Vector4d fit_gain = gram.inverse().col(0);
    over_sphere([&](double w, const Vector3& o) {
      const auto [m, weight, grad] = at(o);
      const double psi = weight * alpha.dot(m);
      const double rest_gain = 1 / (4 * std::numbers::pi) - weight * fit_gain.dot(m);
      const double rest_streaming = grad.dot(m.tail<3>()) - weight * fit_streaming.dot(m);
      state.energy += w * psi / state.c;
      for (int i = 0; i < 3; ++i) {
        state.flux[i] += w * psi * o[i];
        gradient.energy[i] += w * grad[i] / state.c;
        for (int j = 0; j < 3; ++j) {
          const double second = w * o[i] * o[j];
          gradient.flux[i][j] += w * o[i] * grad[j];
          pressure[i][j] += second * psi / state.c;
          convective[i][j] += second * rest_gain * gain / sigma;
          diffusive[i][j] -= second * rest_streaming / (state.c * sigma);
          for (int k = 0; k < 3; ++k) third[i][j][k] += second * o[k] * psi;
        }
      }
    });
  }
};

void expect_same_tensor(const Tensor2& got, const Tensor2& expected) {
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) EXPECT_NEAR(got[i][j], expected[i][j], 1e-10) << i << j;
  }
}

TEST(Tensors, MatchQuadratureOnTheSphere) {
  Eigen::Matrix<double, 4, 3> slope;
  slope << 0.3, -0.2, 0.1, 0.5, 0.1, -0.4, -0.2, 0.7, 0.3, 0.1, -0.6, 0.2;
  for (const double size : {0.0, 1e-7, 0.3, 1.0}) {
    const SphereOracle oracle({1, 0.4 * size, -0.5 * size, 0.3 * size}, slope, 0.7, 2);
    expect_same_tensor(m1_pressure(oracle.state), oracle.pressure);
    for (int k = 0; k < 3; ++k)
      expect_same_tensor(m1_third_moment(oracle.state)[k], oracle.third[k]);
    expect_same_tensor(convective_correction(oracle.state, 0.7, 2), oracle.convective);
    expect_same_tensor(diffusive_correction(oracle.state, oracle.gradient, 2), oracle.diffusive);
  }
}

TEST(Tensors, ReduceToTheSlabForms) {
  for (const double f : {-1.0, -0.6, 0.0, 0.2, 0.999}) {
    const RadiationState state{.energy = 2, .flux = {6 * f, 0, 0}, .c = 3};
    const RadiationGradient gradient{.energy = {0.7, 0, 0}, .flux = {{{-0.9, 0, 0}}}};
    const Pm1Coefficients<double> slab = pm1_coefficients(m1_gamma(f));
    EXPECT_NEAR(m1_pressure(state)[0][0], 2 * M1().eddington_factor(f), 1e-13);
    EXPECT_NEAR(convective_correction(state, 5, 4)[0][0], slab.eta * 5 / 4, 1e-13);
    EXPECT_NEAR(diffusive_correction(state, gradient, 4)[0][0],
                -(slab.energy_diffusion * 0.7 - slab.flux_diffusion * 0.9 / 3) / 4, 1e-12);
  }
}

TEST(Tensors, RefuseWhatNoRadiationHas) {
  EXPECT_THROW(m1_pressure({.energy = 1, .flux = {0.8, 0.8, 0}}), InputError);
  EXPECT_THROW(m1_third_moment({}), InputError);
  EXPECT_THROW(convective_correction({.energy = 1}, 1, 0), InputError);
}

}  // namespace
}  // namespace radverify
