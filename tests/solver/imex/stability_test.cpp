// The whole step amplifies nothing. docs/scheme.md says which constant each test holds.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "tests/draws.hpp"
#include "tests/solver/support.hpp"

namespace radverify::solver_test {
namespace {

double largest_asymmetry(const Solution& solution) {
  const std::vector<Sample> samples = last_samples(solution);
  double largest = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    largest =
        std::max(largest, std::abs(samples[i].energy - samples[samples.size() - 1 - i].energy));
  }
  return largest / std::ranges::max(samples, {}, &Sample::energy).energy;
}

TEST(WholeStep, NoiseDiesAcrossAnyOpacityJump) {
  // Small noise shows the linear step; large noise wakes the limiters. Every mode of the equations
  // decays, but for the mean, so whatever does not is the scheme's.
  Draws draws(1);
  const auto opacity = [&] { return std::pow(10, 3 * draws.uniform()); };
  for (int trial = 0; trial < 32; ++trial) {
    const double size = trial % 2 == 0 ? 1e-8 : 1e-2;
    const int degree = 1 + trial / 2 % 4;
    const double left = opacity();
    const double right = opacity();
    const Problem problem = problem_from(fmt::format(
        "times = [0, 2]\ndomain = {{x = [0, 1], cells = 24, breaks = [0.25]}}\n"
        "medium.sigma_s = 'where(x < 0.25, {}, {})'\ninitial.E = '1 + {} * sin(150*x + 99*x^2)'\n"
        "boundary = {{left.type = 'reflecting', right.type = 'reflecting'}}",
        left, right, size));
    const Solution solution =
        solve(problem, trial % 3 == 0 ? "pm1-smooth" : "pm1", {.degree = degree});
    const double mean = solution.diagnostics.energy.final;
    EXPECT_LT(distance_from(solution, [&](double) { return mean; }), 0.1 * size)
        << "degree " << degree << ", sigma " << left << " and " << right << ", noise " << size;
  }
}

TEST(WholeStep, AnOpacityJumpGrowsNoCheckerboard) {
  const Problem problem = problem_from(
      "times = [2]\ndomain = {x = [0, 1], breaks = [0.2]}\nmedium.sigma_s = 'where(x < 0.2, 100, "
      "2)'\n"
      "initial.E = '1 + 0.01 * cos(pi*x)'\n"
      "boundary = {left.type = 'reflecting', right.type = 'reflecting'}");
  const Solution linear = solve(problem, "pm1", {.degree = 1, .limiter = Limiter::none});
  for (const auto& [model, limiter] :
       {std::pair("pm1", Limiter::automatic), std::pair("pm1", Limiter::components),
        std::pair("pm1-smooth", Limiter::automatic)}) {
    const Solution solution = solve(problem, model, {.cells = 200, .limiter = limiter});
    for (const Sample& sample : last_samples(solution)) ASSERT_NEAR(sample.energy, 1.0032, 0.0053);
    EXPECT_LT(distance(solution, linear), 5e-6) << model;
  }
}

TEST(Symmetry, HoldsAtShocksAndBeams) {
  for (int degree = 1; degree <= 4; ++degree) {
    const Settings settings{.cells = 60, .degree = degree};
    EXPECT_LT(largest_asymmetry(solve(case_until("two-beam", 2), "m1", settings)), 1e-9) << degree;
    EXPECT_LT(largest_asymmetry(solve(case_until("two-beam", 0.7), "pm1", settings)), 1e-9)
        << degree;
  }
}

TEST(Symmetry, HoldsWhereBeamsMeetInsideACell) {
  for (int degree = 1; degree <= 4; ++degree) {
    const Settings settings{.cells = 35, .degree = degree};
    EXPECT_LT(largest_asymmetry(solve(case_until("two-beam", 0.7), "pm1", settings)), 1e-9)
        << degree;
  }
}

TEST(Symmetry, HoldsAtTheFootOfAFront) {
  const Problem problem = problem_from(
      "times = [0.35]\ndomain = {x = [-0.5, 0.5], cells = 60, breaks = [-0.1, 0.1]}\n"
      "medium = {sigma_a = 1, source = 'abs(x) < 0.1'}\nmaterial = {heat_capacity = 4, exponent = "
      "3}");
  for (int degree = 1; degree <= 4; ++degree) {
    EXPECT_LT(largest_asymmetry(solve(problem, "pm1", {.degree = degree})), 1e-9) << degree;
  }
}

TEST(Clamp, SettlesInAThinMediumOnAFineMesh) {
  // Newton's full steps go round in a cycle here, and the pressure then rattles.
  const Problem problem = problem_from(
      "times = [0.72]\ndomain = {x = [0, 1], cells = 480, breaks = [0.59]}\n"
      "medium = {sigma_a = 'where(x < 0.59, 0.452, 0.0124)', sigma_s = 'where(x < 0.59, 0, "
      "0.203)'}\n"
      "boundary = {left = {type = 'moments', E = 0.2, f = 0.52}, right = {type = 'beam', E = "
      "0.12}}");
  const auto variation = [&](int cells) {
    const std::vector<Sample> s = last_samples(solve(problem, "pm1", {.cells = cells}), 4000);
    double sum = 0;
    for (std::size_t i = 1; i < s.size(); ++i) {
      sum += std::abs(s[i].pressure / s[i].energy - s[i - 1].pressure / s[i - 1].energy);
    }
    return sum;
  };
  EXPECT_NEAR(variation(480) / variation(120), 1, 0.1);
}

TEST(ColdFront, AnUndershootNeverReachesTheOpacity) {
  Problem problem = problem_from(
      "times = [1]\ndomain = {x = [0, 1], cells = 20}\nmaterial = {}\ninitial = {T = 0.01, E = "
      "1e-8}\n"
      "boundary = {left = {type = 'isotropic', E = 1}, right.type = 'reflecting'}");
  double coldest = 1;
  problem.sigma_a = Coefficient::of_temperature([&](double, double, double temperature) {
    coldest = std::min(coldest, temperature);
    return 10 / (temperature * temperature * temperature);
  });
  for (const char* model : {"diffusion", "p1", "p3", "d2"}) {
    for (int degree = 1; degree <= 4; ++degree) {
      const Sample near_wall = last_sample(solve(problem, model, {.degree = degree}), 0.025);
      // An independent finite-volume code has these for diffusion.
      EXPECT_NEAR(near_wall.energy, 0.669, 0.01) << model << ", degree " << degree;
      EXPECT_NEAR(near_wall.temperature, 0.903, 0.005) << model << ", degree " << degree;
      EXPECT_GT(coldest, 0.005) << model << ", degree " << degree;
    }
  }
}

}  // namespace
}  // namespace radverify::solver_test
