// Uses every name that radverify::solver gives, with initialisers by position where it can.
#include <cmath>
#include <cstdio>
#include <radverify/eddington.hpp>
#include <radverify/errors.hpp>
#include <radverify/numbers.hpp>
#include <radverify/problem.hpp>
#include <radverify/solution.hpp>
#include <radverify/solve.hpp>
#include <radverify/tensors.hpp>

namespace rv = radverify;

namespace {

int failures = 0;

void expect_near(const char* what, double value, double right, double tolerance = 1e-12) {
  if (std::abs(value - right) <= tolerance) return;
  std::printf("%s is %.17g, not %.17g\n", what, value, right);
  ++failures;
}

struct Kershaw {
  template <class Real>
  [[nodiscard]] Real eddington_factor(const Real& f) const {
    using rv::abs, rv::exp, rv::log, rv::pow, rv::sqrt, rv::tanh, rv::where;
    const Real one = sqrt(exp(log(1 + abs(tanh(-f))) * 0));
    return where(f < Real(2), (one + 2 * pow(f, 2.0)) / 3, f - 1);
  }
};
static_assert(rv::EddingtonClosure<Kershaw>);

static_assert(static_cast<int>(rv::Scheme::paper) == 1);
static_assert(static_cast<int>(rv::Limiter::characteristic) == 3);
static_assert(static_cast<int>(rv::Stepper::sbdf5) == 7);
static_assert(static_cast<int>(rv::BoundaryType::exact) == 6);
static_assert(std::is_base_of_v<std::runtime_error, rv::InputError>);
static_assert(std::is_base_of_v<std::runtime_error, rv::SolverError>);

/// A uniform absorber: E = exp(-c sigma t), with c sigma = 2.
rv::Problem absorber() {
  const rv::Boundary mirror{rv::BoundaryType::reflecting, 0, 0};
  const rv::Coefficient opacity = rv::Coefficient::of_x_and_t([](double, double) { return 1.0; });
  const rv::Coefficient energy = rv::Coefficient::of_x([](double) { return 1.0; });
  return {"absorber", {0.5}, {0.25}, 2,  1,      0, 1, 16,     {0.5},  0,
          opacity,    0,     0,      {}, energy, 0, 0, mirror, mirror, {}};
}

void solve_absorber(const char* model, const rv::Settings& settings) {
  const auto [profiles, diagnostics] = rv::solve(absorber(), model, settings);
  const rv::Profile& profile = profiles.at(0);
  const rv::Sample sample = profile.sample(std::array{profile.edges.at(3)}).at(0);
  expect_near("E", sample.energy, std::exp(-2 * profile.time), 1e-5);
  expect_near("F", sample.flux, 0);
  expect_near("P", sample.pressure, sample.energy / 3);
  expect_near("unknown T", std::isnan(sample.temperature) ? 1 : rv::Sample::unknown, 1);
  expect_near("degree", profile.degree, diagnostics.degree);
  const rv::EnergyBalance& e = diagnostics.energy;
  expect_near("balance", e.initial + e.inflow + e.emitted - e.absorbed, e.final);
  expect_near("defect", e.defect(), 0);
}

void use_plain_data() {
  const rv::Diagnostics d{1, 2, 3, {1, 1, 0, 0, 0}, 4, 5, 6, 7, 8, 9, 10};
  expect_near("diagnostics",
              d.cells * static_cast<double>(d.steps) + d.largest_reduced_flux * d.slope_limited +
                  d.realizability_limited * d.temperature_limited +
                  d.means_repaired * d.controlled + d.regularised,
              147);
  expect_near("control", rv::Sample{1, 2, 3, 4, 5}.control, 5);
  const rv::Material material{4, 3};
  expect_near("material", material.temperature(material.energy(2) * 16), 4);
  const rv::Coefficient hot =
      rv::Coefficient::of_temperature([](double x, double t, double u) { return x + t * u; });
  const rv::Coefficient::Batch& batch = hot.evaluate;
  std::array<double, 1> value{};
  batch(std::array{1.0}, 2, std::array{3.0}, value);
  expect_near("coefficient", hot(1, 2, 3) + value[0], 14);
  expect_near(
      "its traits",
      hot.varies_with_temperature && !hot.constant && !hot.same_at(0, 1) && hot.origin.empty(), 1);
  const auto along = [](double mu) { return rv::Coefficient(mu); };
  const rv::Manufactured exact{{1}, 2, {3}, along, along, 4, 5};
  expect_near("manufactured",
              exact.moments[0](0) + exact.last_flux(0) * exact.moment_forcing[0](0) +
                  exact.intensity(1)(0) + exact.intensity_forcing(1)(0) +
                  exact.temperature(0) * exact.material_forcing(0),
              29);
  expect_near("distribution", rv::m1_distribution(0, 0.3), 0.5);
}

void use_tensors() {
  const rv::RadiationState isotropic{3, rv::Vector3{}, 1};
  const rv::RadiationGradient shear{{}, rv::Tensor2{{{1, 0, 0}, {}, {}}}};
  const rv::Tensor3 third = rv::m1_third_moment(isotropic);
  expect_near("pressure", rv::m1_pressure(isotropic)[1][1], 1);
  expect_near("third moment", third[0][0][0], 0);
  expect_near("convection", rv::convective_correction(isotropic, 1, 1)[0][0], 0);
  expect_near("diffusion", rv::diffusive_correction(isotropic, shear, 1)[0][0], -4.0 / 15);
}

}  // namespace

int main() {
  const rv::EddingtonFactor factor = rv::eddington_factor_of(Kershaw());
  expect_near("chi'", factor.dual(rv::Dual(0.75, 1)).slope, 1);
  expect_near("symbol", factor.symbol(rv::Symbol(std::string("f"))).text.empty(), 0);
  rv::register_closure("from-type", "", Kershaw());
  rv::register_closure("from-factor", "", factor);
  rv::validate(absorber());

  double done = 0;
  solve_absorber("from-type", {});
  solve_absorber("from-factor", {32, 1, rv::Scheme::paper, rv::Limiter::none, rv::Stepper::ssprk33,
                                 0.5, [&](double share) { done = share; }});
  solve_absorber("pm1", {.cells = 32, .degree = 3, .step_factor = 1, .progress = {}});
  expect_near("progress", done, 1);
  use_plain_data();
  use_tensors();
  try {
    rv::solve(absorber(), "no such model");
    ++failures;
  } catch (const rv::InputError&) {
    return failures;
  }
  return 1;
}
