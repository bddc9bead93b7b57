#include <fmt/format.h>

#include <Eigen/LU>
#include <numbers>

#include "solver/imex/band.hpp"
#include "tests/draws.hpp"
#include "tests/solver/support.hpp"
#include "tests/support.hpp"

namespace radverify::solver_test {
namespace {

TEST(BandMatrix, SolvesAsDenseEliminationDoes) {
  Draws draws(3);
  for (const auto& [size, reach] : {std::pair(1, 2), std::pair(9, 1), std::pair(40, 7)}) {
    BandMatrix band;
    band.reset(size, reach);
    Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(size, size);
    for (int i = 0; i < size; ++i) {
      for (int j = std::max(i - reach, 0); j <= std::min(i + reach, size - 1); ++j) {
        // Zeros on the diagonal need pivots.
        const double entry = i == j && i % 3 == 1 ? 0 : draws.between(-1, 1);
        band.row(i)[j] = dense(i, j) = entry * std::pow(1e3, i % 4);
      }
    }
    const Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(size, 1, 2);
    Eigen::VectorXd solved = dense * x;
    ASSERT_TRUE(band.factor());
    band.solve({solved.data(), static_cast<std::size_t>(size)});
    EXPECT_LT((solved - x).norm(), 1e-10);
    band.reset(size, reach);
    EXPECT_FALSE(band.factor());
  }
}

void expect_realizable(const Solution& solution) {
  EXPECT_LE(solution.diagnostics.largest_reduced_flux, 1 + 1e-12);
  EXPECT_LT(solution.diagnostics.energy.defect(), 1e-12);
}

// Naming the stepper keeps a run to ordinary steps.
TEST(SlowPhases, AgreeWithOrdinaryStepsFarWithinTheMeshError) {
  Draws draws(4);
  const auto decades = [&](double low, double high) {
    return low * std::pow(high / low, draws.uniform());
  };
  const std::array models{"m1", "pm1", "p3", "d2", "diffusion", "fld", "kershaw", "pm1-smooth"};
  const std::array ends{"left = { type = 'isotropic', E = '1 + sin(t / 9) / 2' }",
                        "right = { type = 'beam', E = 1 }",
                        "left.type = 'periodic', right.type = 'periodic'"};
  for (std::size_t trial = 0; trial < 12; ++trial) {
    const Problem problem = problem_from(fmt::format(
        "times = [20, 60]\ndomain.x = [0, 1]\ninitial.E = '0.1 + x^2 * (1 - x)^2'\n"
        "medium = {{ sigma_s = '{} * (1 + (x > 0.5))', sigma_a = '{}', source = '0.001 * x' }}\n"
        "boundary = {{ {} }}\n{}",
        decades(10, 60), decades(1e-3, 0.1), ends.at(trial % 3),
        trial % 2 == 0 ? "" : "material.heat_capacity = 2"));
    const char* model = models.at(trial % models.size());
    SCOPED_TRACE(fmt::format("{}, trial {}", model, trial));
    const Solution chosen = solve(problem, model, {.cells = 16});
    const Solution ordinary = solve(problem, model, {.cells = 16, .stepper = Stepper::sbdf3});
    EXPECT_GT(chosen.diagnostics.implicit_steps, 0);
    EXPECT_EQ(ordinary.diagnostics.implicit_steps, 0);
    EXPECT_LT(chosen.diagnostics.steps, ordinary.diagnostics.steps / 5);
    EXPECT_LT(chosen.diagnostics.energy.defect(), 1e-12);
    EXPECT_LT(distance(chosen, ordinary),
              distance(chosen, solve(problem, model, {.cells = 64})) + 1e-7);
  }
}

TEST(SlowPhases, KeepTheOrderOfTheMesh) {
  // P1 in a scatterer: the slow root of s^2 + sigma s + k^2 / 3 = 0.
  const Problem problem = problem_from(R"toml(times = [1e5]
    domain.x = [0, 1]
    medium.sigma_s = 1e6
    initial.E = "2 + cos(2 * pi * x)"
    boundary = { left.type = "periodic", right.type = "periodic" })toml");
  const double k = 2 * std::numbers::pi;
  const auto exact = [&](double x) { return 2 + std::cos(k * x) * std::exp(-0.1 * k * k / 3); };
  for (int degree = 1; degree <= 3; ++degree) {
    const auto error = [&](int cells) {
      return distance_from(solve(problem, "p1", {.cells = cells, .degree = degree}), exact);
    };
    EXPECT_GT(std::log2(error(8) / error(32)) / 2, degree + 0.6) << degree;
  }
}

TEST(SlowPhases, FollowTheCouplingOfQuokkasTestOverAllItsTimes) {
  for (const double reduction : {1.0, 0.1}) {
    const Problem problem =
        load_case("quokka-coupling", {fmt::format("reduction={}", reduction)}).problem;
    for (const char* model : {"m1", "pm1", "diffusion", "m2"}) {
      const Solution solution = solve(problem, model);
      expect_realizable(solution);
      EXPECT_LT(solution.diagnostics.steps, 1000) << model;
      for (const Profile& profile : solution.profiles) {
        // e + E / reduction is conserved, and E - e decays at (c + c^) sigma.
        const double gap =
            (1e12 - 100) * std::exp(-(1 + reduction) * problem.c * 1e-7 * profile.time);
        const double material = (reduction * 100 + 1e12 - gap) / (1 + reduction);
        const Sample sample = profile.sample(std::array{0.3})[0];
        EXPECT_NEAR(problem.a * std::pow(sample.temperature, 4) / material, 1, 1e-6) << model;
        EXPECT_NEAR(sample.energy / (material + gap), 1, 1e-6) << model;
      }
    }
  }
}

// The limiters would hold the front back by turns, and take ten times the steps.
TEST(SlowPhases, CarryAColdThickFrontInFewSteps) {
  for (const char* model : {"m1", "pm1"}) {
    const Solution solution = solve(load_case("quokka-asymptotic").problem, model, {.cells = 30});
    expect_realizable(solution);
    EXPECT_LT(solution.diagnostics.steps, 700);
    // The similarity solution has its front at 0.145.
    EXPECT_GT(last_sample(solution, 0.12).temperature, 6e6);
    EXPECT_LT(last_sample(solution, 0.19).temperature, 1e5);
  }
}

TEST(SlowPhases, JumpNoFlashHoweverLateOrShort) {
  Draws draws(5);
  for (int trial = 0; trial < 8; ++trial) {
    const double end = trial < 2 ? 3 : std::pow(10, trial);
    const double centre = end * (0.1 + 0.8 * draws.uniform());
    const std::string flash = trial % 2 == 0 ? "exp(-((t - {0}) / {1})^2) / ({1} * sqrt(pi))"
                                             : "(t > {0}) * (t < {0} + {1}) / {1}";
    const Problem problem = problem_from(
        fmt::format("times = [{}]\ndomain.x = [0, 1]\ninitial.E = 1\nmedium = {{ sigma_s = 1, "
                    "source = '{}' }}\n"
                    "boundary = {{ left.type = 'reflecting', right.type = 'reflecting' }}",
                    end, fmt::format(fmt::runtime(flash), centre, 1e-5 * end)));
    EXPECT_NEAR(last_sample(solve(problem, trial % 4 < 2 ? "m1" : "p1", {.cells = 6}), 0.5).energy,
                2, 1e-4)
        << trial;
  }
}

// Round-off seeds waves, which the orders above 2 would keep alive.
TEST(SlowPhases, DoNotStallAtTheEdgeOfStability) {
  for (const double end : {3e5, 1e6, 3e6}) {
    for (const double share : {0.2776, 0.41, 0.63}) {
      const Problem problem = problem_from(fmt::format(
          "times = [{}]\ndomain.x = [0, 1]\ninitial.E = 1\n"
          "medium = {{ sigma_s = 1, source = 'exp(-((t - {}) / 10)^2) / (10 * sqrt(pi))' }}\n"
          "boundary = {{ left.type = 'reflecting', right.type = 'reflecting' }}",
          end, share * end));
      EXPECT_LT(solve(problem, "p1", {.cells = 6}).diagnostics.steps, 3000) << share * end;
    }
  }
}

TEST(SlowPhases, GiveUpOnAWaveThatNeverFades) {
  const Problem problem = problem_from(R"toml(times = [1e9]
    domain.x = [0, 1]
    initial.E = "2 + cos(2 * pi * x) / 100"
    boundary = { left.type = "periodic", right.type = "periodic" })toml");
  EXPECT_THAT([&] { solve(problem, "p1", {.cells = 8}); },
              testing::ThrowsMessage<SolverError>(testing::HasSubstr("changes too fast")));
}

TEST(SlowPhases, LeaveWavesToOrdinarySteps) {
  const Problem problem = problem_from(R"toml(times = [40]
    domain.x = [0, 1]
    initial.E = "2 + cos(2 * pi * x)"
    boundary = { left.type = "periodic", right.type = "periodic" })toml");
  const auto exact = [](double x) {
    return 2 + std::cos(2 * std::numbers::pi * x) * std::cos(80 * std::numbers::pi / std::sqrt(3));
  };
  const Solution chosen = solve(problem, "p1", {.cells = 24});
  const Solution ordinary = solve(problem, "p1", {.cells = 24, .stepper = Stepper::sbdf3});
  EXPECT_LT(distance_from(chosen, exact), 2 * distance_from(ordinary, exact));
  EXPECT_LT(chosen.diagnostics.effort, 2 * ordinary.diagnostics.effort);
}

TEST(SlowPhases, EndInDarknessWhereAllLeaksAway) {
  const Solution solution =
      solve(problem_from("times = [1e9]\ndomain.x = [0, 1]\nmedium.sigma_s = 5\ninitial.E = 1"),
            "m1", {.cells = 10});
  EXPECT_LT(last_sample(solution, 0.5).energy, 1e-25);
  expect_realizable(solution);
}

}  // namespace
}  // namespace radverify::solver_test
