// States, units and media at the edge of what the solver accepts, against exact answers.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "radverify/errors.hpp"
#include "solver/common/lanes.hpp"
#include "tests/solver/support.hpp"

namespace radverify::solver_test {
namespace {

std::string periodic_slab() {
  return "domain = {x = [0, 1], cells = 10}\n"
         "boundary = {left.type = 'periodic', right.type = 'periodic'}\n";
}

class EveryScheme : public testing::TestWithParam<std::tuple<const char*, Scheme>> {
 protected:
  static Solution run(const std::string& toml, int cells = 0) {
    return solve(problem_from(toml), std::get<0>(GetParam()),
                 {.cells = cells, .scheme = std::get<1>(GetParam())});
  }
};

INSTANTIATE_TEST_SUITE_P(Closures, EveryScheme,
                         testing::Combine(testing::Values("p1", "m1", "pm1"),
                                          testing::ValuesIn(both_schemes)));

TEST_P(EveryScheme, KeepsNothingAsNothing) {
  const Solution solution = run("times = [0.05]\ndomain.x = [0, 1]\nmedium.sigma_a = 1", 10);
  for (const Sample& sample : last_samples(solution, 11)) {
    EXPECT_EQ(sample.energy, 0);
    EXPECT_EQ(sample.flux, 0);
  }
  EXPECT_EQ(solution.diagnostics.energy.defect(), 0);
}

TEST_P(EveryScheme, DampsAnyUniformFluxExponentially) {
  for (const double f : {1e-300, 1.0, -1.0}) {
    const Sample end = last_sample(
        run(fmt::format("times = [0.05]\n{}medium.sigma_s = 2\ninitial = {{E = 1, F = {:e}}}",
                        periodic_slab(), f)),
        0.33);
    EXPECT_NEAR(end.energy, 1, 1e-13);
    EXPECT_NEAR(end.flux, f * std::exp(-0.1), 1e-6);
  }
}

TEST_P(EveryScheme, LandsOnTinyAndCrowdedTimes) {
  const Solution solution = run("times = [0, 1e-18, 0.05, 0.05000000000000001, 0.1]\n" +
                                periodic_slab() + "medium.source = 3");
  ASSERT_EQ(solution.profiles.size(), 5);
  for (const Profile& profile : solution.profiles) {
    EXPECT_NEAR(profile.sample(std::array{0.4})[0].energy, 3 * profile.time, 1e-12 * profile.time);
  }
}

TEST_P(EveryScheme, TakesDataFromTheRightSideOfASwitch) {
  for (const char* source : {"t <= 0.03", "t < 0.03"}) {
    const Solution solution = run(fmt::format(
        "times = [0.1]\nswitch_times = [0.03]\n{}medium.source = '{}'", periodic_slab(), source));
    EXPECT_NEAR(last_sample(solution, 0.5).energy, 0.03, 1e-14);
  }
}

TEST_P(EveryScheme, HeatsAMaterialFromAbsoluteZero) {
  const Solution solution = run("times = [0.5]\n" + periodic_slab() +
                                "medium.sigma_a = 1\ninitial.E = 1\n"
                                "material = {heat_capacity = 4, exponent = 3}");
  EXPECT_NEAR(std::pow(last_sample(solution, 0.2).temperature, 4), (1 - std::exp(-1)) / 2, 1e-6);
}

TEST_P(EveryScheme, ConservesEnergyWithAStepInACellAndAHalfVoid) {
  const Solution solution =
      run("times = [0.3]\ndomain.x = [0, 1]\n"
          "boundary = {left.type = 'reflecting', right.type = 'reflecting'}\n"
          "medium.sigma_a = '3 * (x < 0.5)'\nmaterial.heat_capacity = 0.1\n"
          "initial.E = '1e-12 + (x < 0.4125)'",
          20);
  const EnergyBalance& energy = solution.diagnostics.energy;
  EXPECT_NEAR(energy.initial, 0.4125, 1e-11);
  EXPECT_NEAR(energy.final, energy.initial, 1e-14);
  EXPECT_GT(last_sample(solution, 0.55).energy, 1e-3);
}

TEST_P(EveryScheme, GivesOneMarshakWaveInAnyUnits) {
  // Lengths in cm, times in cm / c, energy densities in a keV^4.
  const Solution scaled =
      run(fmt::format("times = [0.6]\ndomain.x = [0, 1]\nmedium.sigma_a = '(T + 0.5)^-3'\n"
                      "material.heat_capacity = {}\ninitial = {{E = '5e-4^4', T = 5e-4}}\n"
                      "boundary.left = {{type = 'moments', E = 1, f = 0.8}}",
                      3e15 / 1.372e14),
          20);
  const Solution cgs = solve(case_until("marshak", 2e-11), std::get<0>(GetParam()),
                             {.cells = 20, .scheme = std::get<1>(GetParam())});
  for (const double x : {0.02, 0.21, 0.33}) {
    EXPECT_NEAR(last_sample(cgs, x).energy / 1.372e14, last_sample(scaled, x).energy, 1e-8);
    EXPECT_NEAR(last_sample(cgs, x).temperature, last_sample(scaled, x).temperature, 1e-8);
  }
}

TEST(Library, AnOpacityWrittenInCppIsTheFormulas) {
  const Problem formula = case_until("marshak", 2e-11);
  Problem code = formula;
  code.sigma_a =
      Coefficient::of_temperature([](double, double, double t) { return std::pow(t + 0.5, -3); });
  EXPECT_LT(distance(solve(code, "m1", {.cells = 20}), solve(formula, "m1", {.cells = 20})), 1e-9);
}

TEST(Void, Pm1IsM1There) {
  const Problem problem =
      problem_from("times = [0.3]\n" + periodic_slab() + "initial.E = '2 + sin(2*pi*x)'");
  // PM1's step is 0.7 of M1's, which leaves a difference of the size of the error in time.
  EXPECT_LT(distance(solve(problem, "pm1", {.degree = 3}),
                     solve(problem, "m1", {.degree = 3, .step_factor = 0.7})),
            1e-9);
}

TEST(ThickMedium, DiffusesAtTheTrueRateOnCellsOf1e5MeanFreePaths) {
  // The mode decays at the rate (2 pi)^2 / (3 sigma), or half of it beside an equal heat capacity.
  for (const bool absorbing : {false, true}) {
    const Problem problem =
        problem_from("times = [100]\n" + periodic_slab() + "initial = {E = '2 + cos(2*pi*x)'" +
                     (absorbing ? ", T = '(2 + cos(2*pi*x))^0.25'}\nmedium.sigma_a = 1e6\n"
                                  "material = {heat_capacity = 4, exponent = 3}"
                                : "}\nmedium.sigma_s = 1e6"));
    const double rate = 4 * M_PI * M_PI / 3e6 / (absorbing ? 2 : 1);
    for (const char* model : {"m1", "pm1"}) {
      const Solution solution = solve(problem, model);
      double amplitude = 0;
      for (const double x : midpoints(solution.profiles[0], 10'000)) {
        amplitude += last_sample(solution, x).energy * std::cos(2 * M_PI * x) / 5'000;
      }
      EXPECT_NEAR(-std::log(amplitude) / (100 * rate), 1, 0.01) << model;
      // A step of 1 / (c sigma) would make 1e8.
      EXPECT_LT(solution.diagnostics.steps, 25'000);
    }
  }
}

TEST(ThickMedium, ATinyHeatCapacityActsAsScatteringAndCostsNoSteps) {
  const std::string pulse = "times = [0.3]\n" + periodic_slab() + "initial.E = '2 + cos(2*pi*x)'\n";
  const Solution scattering = solve(problem_from(pulse + "medium.sigma_s = 5"), "pm1");
  for (const int exponent : {0, 3, 5}) {
    const Solution emitting =
        solve(problem_from(fmt::format(
                  "{}medium.sigma_a = 5\nmaterial = {{heat_capacity = 1e-16, exponent = {}}}",
                  pulse, exponent)),
              "pm1");
    EXPECT_LT(distance(emitting, scattering), 1e-9);
    EXPECT_EQ(emitting.diagnostics.steps, scattering.diagnostics.steps);
    const Sample sample = last_sample(emitting, 0.27);
    EXPECT_NEAR(std::pow(sample.temperature, 4), sample.energy, 1e-3);
  }
}

TEST(VectorLevels, AgreeToRoundOff) {
  const Problem problem = case_until("gaussian-pulse", 0.2);
  const Solution best = solve(problem, "pm1", {.cells = 100});
  for (const VectorLevel level : {VectorLevel::scalar, VectorLevel::baseline, VectorLevel::avx2}) {
    cap_vector_level(level);
    EXPECT_LT(distance(solve(problem, "pm1", {.cells = 100}), best), 1e-11);
  }
  cap_vector_level(VectorLevel::avx512);
}

TEST(Failures, NameThePlaceAndTime) {
  using testing::HasSubstr;
  Problem problem = problem_from("times = [1]\n" + periodic_slab());
  problem.sigma_a = Coefficient::of_x_and_t([](double, double t) { return t > 0.99 ? -1 : 1; });
  EXPECT_THAT([&] { solve(problem, "m1"); },
              testing::ThrowsMessage<InputError>(HasSubstr("medium.sigma_a is -1 at x =")));

  problem.sigma_a = 0;
  problem.manufactured = Manufactured{.moments = {1, 0}, .moment_forcing = {-4, 0}};
  EXPECT_THAT(
      [&] { solve(problem, "m1"); },
      testing::ThrowsMessage<SolverError>(HasSubstr("negative in the cell [0, 0.1] at t = 0.25")));
  problem.manufactured->moment_forcing[1] = NAN;
  EXPECT_THAT([&] { solve(problem, "p1"); },
              testing::ThrowsMessage<SolverError>(HasSubstr("not finite in the cell")));

  EXPECT_THROW(solve(case_until("two-beam", 3), "p1", {.cells = 200'000, .degree = 4}), InputError);
  problem = problem_from("times = [1e12]\n" + periodic_slab());
  EXPECT_THAT([&] { solve(problem, "m1", {.stepper = Stepper::sbdf3}); },
              testing::ThrowsMessage<InputError>(HasSubstr("steps")));
}

}  // namespace
}  // namespace radverify::solver_test
