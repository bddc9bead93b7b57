#include <fmt/format.h>

#include "tests/solver/support.hpp"
#include "tests/support.hpp"

namespace radverify::solver_test {
namespace {

Problem steady_slab(double absorption, double scattering) {
  return problem_from(fmt::format(R"(times = "steady"
    domain = {{ x = [0, 1], cells = 40 }}
    medium = {{ sigma_a = {}, sigma_s = {} }}
    boundary.left = {{ type = "isotropic", E = 1 }})",
                                  absorption, scattering));
}

// With Marshak's condition, E falls in a straight line to 0 at 2 / (3 sigma) beyond the end.
TEST(Steady, IsSolvedDirectlyWhereTheModelIsLinear) {
  for (const double opacity : {0.01, 3.0, 1e6}) {
    for (const char* model : {"p1", "diffusion"}) {
      const Solution solution = solve(steady_slab(0, opacity), model);
      const double beyond = 2 / (3 * opacity);
      EXPECT_LT(
          distance_from(solution, [=](double x) { return (1 + beyond - x) / (1 + 2 * beyond); }),
          1e-8);
      EXPECT_LE(solution.diagnostics.steps, 4);
      EXPECT_EQ(solution.profiles.at(0).time, steady_time);
    }
  }
}

TEST(Steady, IsWhereALongRunEndsForEveryKindOfModel) {
  for (const char* model : {"m1", "pm1", "pm1-smooth", "minerbo", "p2", "d3", "fld", "m2", "pm2"}) {
    Problem problem = steady_slab(1, 2);
    const Solution steady = solve(problem, model, {.cells = 12});
    problem.times = {15};
    EXPECT_LT(distance(steady, solve(problem, model, {.cells = 12})), 2e-4) << model;
    EXPECT_LT(steady.diagnostics.energy.defect(), 1e-6) << model;
    EXPECT_GT(steady.diagnostics.energy.absorbed, 0.05);
  }
}

TEST(Steady, KeepsTheShockOfTwoBeams) {
  const Solution steady = solve(case_until("two-beam", steady_time), "m1", {.cells = 50});
  EXPECT_THAT(steady.diagnostics.notes, testing::IsEmpty());
  EXPECT_LT(distance(steady, solve(case_until("two-beam", 15), "m1", {.cells = 50})), 1e-3);
}

TEST(Steady, IsMarchedToByThePapersScheme) {
  Problem problem = steady_slab(1, 2);
  const Settings paper{.cells = 10, .scheme = Scheme::paper};
  const Solution steady = solve(problem, "m1", paper);
  problem.times = {40};
  EXPECT_LT(distance(steady, solve(problem, "m1", paper)), 1e-6);
}

// Into a void M1's flow is sonic, and its last wave never leaves.
TEST(Steady, SaysHowFarItIsFromSettling) {
  const Solution solution = solve(steady_slab(0, 0), "m1", {.cells = 20});
  EXPECT_THAT(solution.diagnostics.notes,
              testing::ElementsAre(testing::HasSubstr("has not settled")));
  EXPECT_GT(solution.diagnostics.unsettled, 0);
}

TEST(FoundJumps, GiveWhatDeclaredOnesDo) {
  const std::string data = R"toml(times = [1]
    medium = { sigma_a = "1 + 30 * (abs(x - 0.43) < 0.02)", source = "(x < 0.217) * (t < 0.613)" }
    )toml";
  const Problem found = problem_from(data + "domain.x = [0, 1]");
  EXPECT_THAT(found.found_breaks, testing::ElementsAre(0.217, 0.41, 0.45));
  const Problem declared = problem_from(
      data + "switch_times = [0.613]\ndomain = { x = [0, 1], breaks = [0.217, 0.41, 0.45] }");
  EXPECT_THAT(declared.found_breaks, testing::IsEmpty());
  EXPECT_EQ(distance(solve(found, "m1", {.cells = 30}), solve(declared, "m1", {.cells = 30})), 0);
  // A mesh too coarse for them still runs, and a switch that is continuous moves no edge.
  EXPECT_EQ(solve(found, "p1", {.cells = 2}).diagnostics.cells, 2);
  EXPECT_THAT(load_case("su-olson-smooth").problem.found_breaks, testing::IsEmpty());
}

TEST(ReducedLight, SlowsAFrontButNotItsFlux) {
  const Solution solution = solve(load_case("quokka-streaming").problem, "m1", {.cells = 200});
  EXPECT_NEAR(last_sample(solution, 0.17).energy, 1, 0.01);
  EXPECT_NEAR(last_sample(solution, 0.17).flux, 1, 0.01);
  EXPECT_NEAR(last_sample(solution, 0.23).energy, 0, 0.01);
  EXPECT_THAT(solution.diagnostics.notes, testing::ElementsAre(testing::HasSubstr("0.2 c")));
}

TEST(ReducedLight, LeavesASteadyStateAsItIs) {
  Problem problem = steady_slab(1, 2);
  problem.source = 0.7;
  const Sample full = last_sample(solve(problem, "p3"), 0.3);
  problem.reduced_c = 0.01;
  const Sample reduced = last_sample(solve(problem, "p3"), 0.3);
  EXPECT_NEAR(reduced.energy, full.energy, 1e-12);
  EXPECT_NEAR(reduced.flux, full.flux, 1e-12);
}

}  // namespace
}  // namespace radverify::solver_test
