#include <numbers>

#include <fmt/format.h>
#include <boost/math/special_functions/expint.hpp>
#include "radverify/errors.hpp"
#include "tests/references/problems.hpp"

namespace radverify {
namespace {

void expect_bounded(const Problem& problem, const Solution& exact,
                    const TransportSettings& settings) {
  const TransportSolution result = solve_transport(problem, settings);
  EXPECT_EQ(result.tolerance_met, result.estimated_error <= settings.tolerance);
  for (std::size_t i = 0; i < problem.times.size(); ++i) {
    SCOPED_TRACE(problem.name + " at " + std::to_string(problem.times[i]));
    const Uncertainty error =
        difference(exact.profiles[i], result.solution.profiles[i], settings.points);
    const Uncertainty& estimate = result.uncertainty[i];
    // The exact solutions are good to this.
    constexpr double slack = 1e-8;
    EXPECT_LE(error.energy.relative_max, estimate.energy.relative_max + slack);
    EXPECT_LE(error.energy.relative_l1, estimate.energy.relative_l1 + slack);
    EXPECT_LE(error.flux.relative_l1, estimate.flux.relative_l1 + slack);
  }
}

TEST(Transport, TheEstimateBoundsTheError) {
  for (const Problem& problem :
       {built_in("su-olson", {0.31623, 1}), built_in("su-olson-scattering", {12}, {"length=20"}),
        built_in("gaussian-pulse", {1, 5}), built_in("plane-pulse", {1}, {"width=0.2"}),
        built_in("two-beam"), built_in("absorbed-beam")}) {
    const Solution exact = best_reference(problem).solution;
    expect_bounded(problem, exact, {.tolerance = 1e-2});
    expect_bounded(problem, exact, {.tolerance = 1e-3, .norm = ToleranceNorm::relative_l1});
    expect_bounded(problem, exact, {.tolerance = 1e-4, .points = {0.43}});
  }
}

// An opacity that changes with time takes the beam from its characteristics to an ordinate.
TEST(Transport, IsHonestAtABeamFrontThatItCannotResolve) {
  const Problem problem = written(R"(times = [0.5]
    domain.x = [0, 1]
    medium.sigma_a = "1 + 1e-12 * t"
    boundary.left = {type = "beam", E = 1})");
  const Solution exact =
      make_reference("beam", built_in("absorbed-beam", {0.5}, {"gradient=0"})).solution;
  const TransportSettings settings{.tolerance = 1e-3, .work_limit = 5e7};
  expect_bounded(problem, exact, settings);
  EXPECT_FALSE(solve_transport(problem, settings).tolerance_met);
  for (const double x : {0.45, 0.499, 0.49999, 0.503}) {
    expect_bounded(problem, exact, {.tolerance = 1e-3, .points = {0.1, x}, .work_limit = 5e7});
  }
}

// Half of all directions come from outside, and an absorber sends nothing back.
TEST(Transport, ResolvesTheLayerAtAnEndWhereEIsAskedFor) {
  const Problem problem = written(R"(times = [0.5]
    domain.x = [0, 3]
    medium.sigma_a = 1
    boundary.left = {type = "isotropic", E = 1})");
  const TransportSolution result =
      solve_transport(problem, {.tolerance = 1e-5, .points = {0}, .work_limit = 1e9});
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_NEAR(sample_at(result.solution, 0, 0).energy, 0.5, 0.5 * result.estimated_error);
}

TEST(Transport, AScatteredAndReflectedBeamIsTheSameApartOrAsAnOrdinate) {
  Problem problem = built_in("two-beam", {1.6}, {"sigma_a=0.2", "sigma_s=0.5"});
  problem.left = {BoundaryType::reflecting};
  problem.right.energy = Coefficient::of_x_and_t([](double, double t) { return t * t * t * t; });
  const TransportSolution apart = solve_transport(problem, {.tolerance = 1e-4});
  EXPECT_LT(apart.solution.diagnostics.energy.defect(), 1e-12);
  const Solution ordinate = solve_ordinates(problem, {32, 40, 3});
  EXPECT_LT(difference(apart.solution.profiles[0], ordinate.profiles[0]).energy.relative_l1, 1e-5);
}

TEST(Transport, HeatsAColdMaterialAsTheFormulaSays) {
  const Problem problem = written(R"(times = [0, 1e-18, 0.05, 2]
    domain.x = [0, 1]
    medium.sigma_a = 1
    material = {heat_capacity = 4, exponent = 3}
    initial.E = 1
    boundary = {left.type = "periodic", right.type = "periodic"})");
  const TransportSolution result = solve_transport(problem, {.tolerance = 1e-8});
  EXPECT_TRUE(result.tolerance_met);
  for (int i = 0; i < 4; ++i) {
    const double expected = -std::expm1(-2 * problem.times[i]) / 2;
    EXPECT_NEAR(std::pow(sample_at(result.solution, 0.3, i).temperature, 4), expected,
                1e-8 * expected);
  }
}

TEST(Transport, ReachesEquilibriumWithAnyHeatCapacity) {
  Problem problem = written(R"(times = [50]
    domain.x = [0, 1]
    medium.sigma_a = 2
    initial.E = 1
    boundary = {left.type = "reflecting", right.type = "reflecting"})");
  for (const Material material : {Material{1e-16, 0}, Material{3, 0}, Material{2, 5}}) {
    problem.material = material;
    const Sample sample = sample_at(solve_transport(problem).solution, 0.5);
    EXPECT_NEAR(std::pow(sample.temperature, 4), sample.energy, 1e-6);
    EXPECT_NEAR(sample.energy + material.energy(sample.temperature), 1, 1e-11);
  }
}

TEST(Transport, HasTheDiffusionLimit) {
  const TransportSolution result =
      solve_transport(built_in("thick-pulse", {30}), {.tolerance = 1e-6});
  EXPECT_TRUE(result.tolerance_met);
  const double peak = 1 / std::sqrt(2 * std::numbers::pi * (0.01 + 2.0 * 30 / (3 * 800)));
  // Diffusion itself is off by about 1 / (sigma t).
  EXPECT_NEAR(sample_at(result.solution, 0).energy / peak, 1, 1.0 / (800 * 30));
}

TEST(Transport, GivesTheSameMarshakWaveInAnyUnits) {
  const Problem scaled = written(R"toml(times = [3]
    domain.x = [0, 1]
    medium.sigma_a = "1 / (T + 0.5)^3"
    material.heat_capacity = "3e15 / 1.372e14"
    initial = {E = "5e-4^4", T = 5e-4}
    boundary.left = {type = "moments", E = 1, f = 0.8})toml");
  const Sample unit = sample_at(solve_transport(scaled, reference_settings()).solution, 0.3);
  const Sample cgs =
      sample_at(solve_transport(built_in("marshak"), reference_settings()).solution, 0.3);
  EXPECT_NEAR(cgs.energy / 1.372e14, unit.energy, 1e-8);
  EXPECT_NEAR(cgs.flux / 1.372e14 / 3e10, unit.flux, 1e-8);
  EXPECT_NEAR(cgs.temperature, unit.temperature, 1e-8);
}

// The seeded families of `radverify check references` hold many more of these kinds.
TEST(Transport, SeesGrazingRaysAndShortFlashes) {
  const auto expect_energy = [](const std::string& toml, double x, double exact) {
    const TransportSolution result = solve_transport(written(toml), {.points = {x}});
    EXPECT_TRUE(result.tolerance_met) << toml;
    EXPECT_NEAR(sample_at(result.solution, x).energy / exact, 1, result.estimated_error + 1e-12)
        << toml;
  };
  const std::string lit = "domain.x = [0, 1]\nboundary.left = { type = 'isotropic', E = 1 }\n";
  expect_energy(lit + "times = [100]", 1, 0.495);
  // An opacity that changes with time leaves the rays to the ordinates.
  expect_energy(lit + "times = [1e5]\nmedium.sigma_a = '1e-20 * t'", 1, 0.499995);
  for (const char* centre : {"25", "6.1", "77.7"}) {
    expect_energy(
        std::string("times = [100]\ndomain.x = [0, 1]\ninitial.E = 1\nmedium.sigma_s = 1\n"
                    "boundary = { left.type = 'periodic', right.type = 'periodic' }\n"
                    "medium.source = 'exp(-((t - ") +
            centre + ") / 0.02)^2) / (0.02 * sqrt(pi))'",
        0.5, 2);
  }
}

TEST(Transport, IsRightFarDownAnAbsorber) {
  const Problem problem = written(
      "times = [9]\ndomain.x = [0, 1]\nmedium.sigma_a = 100\nboundary.left = { type = 'isotropic', "
      "E = 2 }");
  const TransportSolution result = solve_transport(problem, {.tolerance = 1e-8, .points = {1}});
  EXPECT_NEAR(sample_at(result.solution, 1).energy / boost::math::expint(2, 100.0), 1, 1e-8);
}

// No map is made of a function, so the steps may pass over its burst. The balance tells.
TEST(Transport, OwnsUpToEnergyThatItsStepsMissed) {
  int missed = 0;
  for (int trial = 0; trial < 10; ++trial) {
    const double centre = 1 + 0.777 * trial;
    Problem problem{.times = {10},
                    .sigma_s = 1,
                    .initial_energy = 1,
                    .left = {BoundaryType::periodic},
                    .right = {BoundaryType::periodic}};
    problem.source = Coefficient::of_x_and_t(
        [=](double, double t) { return std::abs(t - centre) < 0.005 ? 100 : 0; });
    const TransportSolution result =
        solve_transport(problem, {.tolerance = 1e-2, .work_limit = 3e7});
    const double energy = sample_at(result.solution, 0.5).energy;
    missed += energy < 1.5 ? 1 : 0;
    EXPECT_LE(std::abs(energy - 2) / 2, result.estimated_error) << centre;
    EXPECT_THAT(result.solution.diagnostics.notes,
                testing::Contains(testing::HasSubstr("only sampled")));
  }
  EXPECT_GT(missed, 0);
}

TEST(Transport, KeepsItsEnergyThroughLongStepsInAThinClosedMedium) {
  for (const BoundaryType ends : {BoundaryType::periodic, BoundaryType::reflecting}) {
    Problem problem = built_in("quokka-coupling");
    problem.left.type = problem.right.type = ends;
    const TransportSolution result = solve_transport(problem, {.tolerance = 1e-8});
    EXPECT_TRUE(result.tolerance_met);
    // By the last time, radiation and matter share the energy equally.
    EXPECT_NEAR(result.solution.profiles.back().sample(std::array{0.3})[0].energy / (5e11 + 50), 1,
                result.estimated_error);
  }
}

TEST(Transport, CarriesAThickFrontIntoAColdMedium) {
  const Problem problem = built_in("quokka-asymptotic");
  const TransportSolution result = solve_transport(problem, reference_settings(1e-2));
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_LT(result.resolution.steps, 400);
  const Reference wave = make_reference("marshak-similarity", problem);
  EXPECT_LT(difference(wave.solution.profiles[0], result.solution.profiles[0]).energy.relative_l1,
            wave.uncertainty[0].energy.relative_l1);
}

TEST(Transport, StaysFiniteAndRightOnDegenerateData) {
  const auto run = [](const std::string& initial) {
    return solve_transport(
        written("times = [0.05]\ndomain.x = [-1, 1]\nmedium.sigma_a = \"x > 0.5\"\ninitial = " +
                initial),
        reference_settings(1e-3));
  };
  const TransportSolution dark = run("{E = 0}");
  EXPECT_TRUE(dark.tolerance_met);
  EXPECT_EQ(sample_at(dark.solution, 0).energy, 0);
  EXPECT_NEAR(sample_at(run("{E = 1, F = 1e-300}").solution, 0).energy, 1, 1e-6);
  EXPECT_NEAR(
      sample_at(run(R"toml({E = "exp(-9 * x^2)", F = "exp(-9 * x^2)"})toml").solution, 0.05).flux,
      1, 1e-4);
  // Free streaming from a step: E = (1 - x / t) / 2.
  EXPECT_NEAR(sample_at(run(R"({E = "(x < 0.0123) + 1e-12"})").solution, 0.0373).energy, 0.25,
              3e-3);
}

TEST(Transport, TakesAnInflowOfAnyAngularShape) {
  // In a steady absorber each direction is attenuated on its own. No ordinate lies in the ring.
  for (const auto& [low, high] : {std::pair(0.6, 1.0), std::pair(0.7, 0.702)}) {
    Problem problem{.times = {6}, .c = 2, .sigma_a = 2, .right = {BoundaryType::any_shape}};
    problem.right.intensity = Coefficient::of_x(
        [a = low, b = high](double mu) { return -mu > a && -mu < b ? 2 / (b - a) : 0; });
    double exact = 0;
    for (int i = 0; i < 1000; ++i)
      exact += std::exp(-1 / std::lerp(low, high, (i + 0.5) / 1000)) / 1000;
    const std::vector<double> x{0.5};
    const Solution solution = solve_ordinates(problem, {.ordinates = 32, .cells = 20, .degree = 3});
    EXPECT_NEAR(solution.profiles[0].sample(x)[0].energy, exact, 2e-4) << low;
  }
  const Problem prescribed{.times = {1}, .left = {BoundaryType::prescribed_energy, 1}};
  EXPECT_THROW(best_reference(prescribed), InputError);
}

// In a closed box e + E = 1, so t is the integral of de / (sigma (2 e - 1)) from e to 1.
TEST(Transport, FindsALineOrAWindowInTheTemperature) {
  for (int i = 0; i < 12; ++i) {
    const double centre = 0.995 - 0.003 * i;
    const double width = std::pow(10, -2.5 - 0.25 * i);
    const double factor = i % 2 == 0 ? 10 : 100 * width;
    const auto inside =
        std::log((2 * std::pow(centre + width, 4) - 1) / (2 * std::pow(centre - width, 4) - 1));
    const double exponent = 0.6 + inside * (1 - 1 / factor);
    const Problem problem = written(fmt::format(R"toml(times = [3]
      domain.x = [0, 1]
      boundary = {{ left.type = "reflecting", right.type = "reflecting" }}
      material = {{ heat_capacity = 4, exponent = 3 }}
      initial.T = 1
      medium.sigma_a = "0.1 * where(abs(T - {}) < {}, {}, 1)")toml",
                                                centre, width, factor));
    const TransportSolution result = solve_transport(problem, {.tolerance = 1e-4, .points = {0.5}});
    const double exact = -std::expm1(-exponent) / 2;
    EXPECT_NEAR(sample_at(result.solution, 0.5).energy, exact, result.estimated_error * exact) << i;
    EXPECT_TRUE(result.tolerance_met) << i;
  }
}

}  // namespace
}  // namespace radverify
