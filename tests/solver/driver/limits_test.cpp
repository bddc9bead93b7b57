// One limit, whatever the degree or the scheme.
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/solver/support.hpp"

namespace radverify::solver_test {
namespace {

TEST(Boundaries, ASubsonicInflowDoesNotDependOnTheDegree) {
  const Problem problem = problem_from(
      "times = [0.5]\ndomain.x = [0, 0.6]\nmedium.sigma_s = 1\n"
      "boundary.left = {type = 'moments', E = 1, f = 0.5}");
  for (const char* model : {"m1", "pm1", "p1", "d1"}) {
    const double low = last_sample(solve(problem, model, {.cells = 400, .degree = 0}), 0.1).energy;
    const double high = last_sample(solve(problem, model, {.cells = 50, .degree = 3}), 0.1).energy;
    EXPECT_NEAR(low / high, 1, 0.01) << model;
  }
}

TEST(Boundaries, PolynomialClosuresTakeInExactlyThePrescribedFlux) {
  // Marshak's condition for P1 and diffusion: the incoming flux is E/4 + F/2.
  for (const auto& [side, incoming] :
       {std::pair("'isotropic'", 0.25), std::pair("'beam'", 0.9999)}) {
    const Problem problem = problem_from(fmt::format(
        "times = [1]\ndomain.x = [0, 2]\nmedium.sigma_a = 2\nboundary.right = {{type = {}, E = 1}}",
        side));
    for (const char* model : {"p1", "diffusion"}) {
      const Sample end = last_sample(solve(problem, model, {.cells = 40, .degree = 3}), 2);
      EXPECT_NEAR(end.energy / 4 - end.flux / 2, incoming, 1e-4) << model;
    }
  }
}

TEST(Pm1, BothSchemesShareALimit) {
  for (const auto& [name, t, cells] :
       {std::tuple("two-beam", 1.0, 20), std::tuple("marshak", 5e-11, 20),
        std::tuple("source-beam", 2.0, 48)}) {
    const Problem problem = case_until(name, t);
    const auto gap = [&](int count) {
      return distance(solve(problem, "pm1", {.cells = count}),
                      solve(problem, "pm1", {.cells = count, .scheme = Scheme::paper}));
    };
    const double finer = gap(2 * cells);
    EXPECT_LT(finer, 0.65 * gap(cells)) << name;
    EXPECT_LT(finer, 0.01) << name;
  }
}

TEST(Pm1, TheEdgeOfAVoidDoesNotDependOnTheDegree) {
  const Problem problem = case_until("reed", 10);
  const double even = last_sample(solve(problem, "pm1", {.cells = 160, .degree = 2}), 4).energy;
  const double odd = last_sample(solve(problem, "pm1", {.cells = 320, .degree = 1}), 4).energy;
  EXPECT_NEAR(odd / even, 1, 0.03);
}

TEST(Pm1, ASharpSourceLeavesNoNoiseAndNoAsymmetry) {
  Problem problem = case_until("su-olson-smooth", 1, {"width=0"});
  problem.x_left = -1.5;
  problem.x_right = 1.5;
  const std::vector<Sample> samples = last_samples(solve(problem, "pm1", {.cells = 600}), 3000);
  // The true profile falls from the centre on both sides, so any noise adds to its variation.
  double variation = 0;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    variation += std::abs(samples[i].energy - samples[i - 1].energy);
    ASSERT_NEAR(samples[i].energy, samples[samples.size() - 1 - i].energy, 1e-9);
  }
  EXPECT_NEAR(variation / (2 * samples[1500].energy), 1, 2e-3);
}

TEST(Pm1, TwoBeamsSettleSymmetricallyAtEveryDegree) {
  for (int degree = 0; degree <= 4; ++degree) {
    const Solution solution =
        solve(case_until("two-beam", 3), "pm1", {.cells = 100, .degree = degree});
    EXPECT_LT(distance_from(solution, [&](double x) { return last_sample(solution, -x).energy; }),
              1e-6)
        << degree;
  }
}

TEST(M2, CarriesTwoBeamsThroughEachOther) {
  // Two deltas lie on the edge of M2's realizable set, where it is exact.
  const Solution solution = solve(case_until("two-beam", 2), "m2", {.cells = 20});
  EXPECT_LT(distance_from(solution, [](double x) { return 2 * std::exp(-2) * std::cosh(4 * x); }),
            1e-3);
  EXPECT_GT(solution.diagnostics.regularised, 0);
}

}  // namespace
}  // namespace radverify::solver_test
