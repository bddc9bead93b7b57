// PM1's strong shocks move at one speed. docs/scheme.md says which constant each test holds.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "solver/closures/closure.hpp"
#include "tests/draws.hpp"
#include "tests/solver/support.hpp"

namespace radverify::solver_test {
namespace {

double chord(double energy, double flux, double from, double to) {
  double slope = NAN;
  find_closure("pm1")->level_chords(
      {.size = 1, .energy = &energy, .flux = &flux, .from = &from, .to = &to, .slope = &slope});
  return slope;
}

double tangent(double f) {
  const Closing<Dual> at = find_closure("pm1")->at(std::array{Dual(1), Dual(f)});
  return -at.diffusion[0].value / at.diffusion[1].value;
}

TEST(LevelCurves, AreThoseOnWhichTheCorrectionVanishes) {
  // The midpoint rule on df / d log E = tangent - f.
  constexpr int steps = 1000;
  for (const double start : {-0.999, -0.6, 1e-6, 0.05, 0.45, 0.9}) {
    EXPECT_NEAR(chord(2, 2 * start, 2, 2) / tangent(start), 1, 2e-5) << start;
    for (const double ratio : {1e-4, 0.03, 0.8, 5.0}) {
      const double step = std::log(ratio) / steps;
      double f = start;
      for (int i = 0; i < steps; ++i) {
        const double middle = f + step / 2 * (tangent(f) - f);
        f += step * (tangent(middle) - middle);
      }
      EXPECT_NEAR(chord(2, 2 * start, 2 * ratio, 2) * (ratio - 1) / (ratio * f - start), 1, 2e-5)
          << start << ", " << ratio;
    }
  }
}

TEST(LevelCurves, HaveAChordWhateverTheStates) {
  for (const double energy : {-1.0, 0.0, 1e-300, 1.0, 1e100}) {
    for (const double flux : {-1e100, -1.0, 0.0, 1e-200, 1.0}) {
      for (const double end : {-1.0, 0.0, 1e-300, 1.0, 1e100}) {
        EXPECT_LT(std::abs(chord(energy, flux, end, 1)), 1.1)
            << energy << ", " << flux << ", " << end;
      }
    }
  }
}

struct Step {
  double dim = 0.0189;
  double bright_absorption = 1.82;
  double scattering = 0.0422;

  [[nodiscard]] Problem problem() const {
    return problem_from(fmt::format(
        "times = [0.73]\ndomain = {{x = [0, 1], breaks = [0.5]}}\n"
        "medium.sigma_a = 'where(x < 0.5, {}, 0.00305)'\n"
        "medium.sigma_s = 'where(x < 0.5, 0.228, {})'\ninitial.E = 'where(x < 0.5, 0.879, {})'\n"
        "boundary = {{left.type = 'reflecting', right.type = 'reflecting'}}",
        bright_absorption, scattering, dim));
  }
};

TEST(StrongShock, MovesAsInAFiniteVolumeCode) {
  // Where E falls through 0.3, by first-order finite volumes on 4,000 or 16,000 cells.
  constexpr int cells = 160;
  for (const auto& [dim, place] :
       {std::pair{0.002, 0.8206}, {0.006, 0.8142}, {0.0189, 0.7902}, {0.06, 0.7081}}) {
    for (int degree = 1; degree <= 3; ++degree) {
      const Solution solution =
          solve(Step{dim}.problem(), "pm1", {.cells = cells, .degree = degree});
      EXPECT_GT(last_sample(solution, place - 0.3 / cells).energy, 0.3) << dim << ", " << degree;
      EXPECT_LT(last_sample(solution, place + 0.3 / cells).energy, 0.3) << dim << ", " << degree;
    }
  }
}

TEST(StrongShock, MovesIntoTheStateThatAFiniteVolumeCodeHasAhead) {
  for (const auto& [dim, ahead] : {std::pair{0.0189, 0.0281}, {0.06, 0.0833}}) {
    const Solution solution = solve(Step{dim}.problem(), "pm1", {.cells = 160});
    EXPECT_NEAR(last_sample(solution, 0.9).energy, ahead, 0.03 * ahead) << dim;
  }
}

TEST(StrongShock, MovesAlikeAtEveryDegree) {
  // Each run is first order, so it is about as far from the limit as from the run before.
  Draws draws(1);
  for (int trial = 0; trial < 4; ++trial) {
    const Problem problem = Step{draws.power_of_ten(-2.5, -1), draws.power_of_ten(-1.5, 0.5),
                                 draws.power_of_ten(-2, -0.3)}
                                .problem();
    const Solution limit = solve(problem, "pm1", {.cells = 400});
    for (const auto& [degree, cells] : {std::pair{1, 400}, {3, 160}}) {
      const Solution coarse = solve(problem, "pm1", {.cells = cells / 2, .degree = degree});
      const Solution fine = solve(problem, "pm1", {.cells = cells, .degree = degree});
      EXPECT_LT(distance(fine, limit), 1.2 * distance(fine, coarse)) << trial << ", " << degree;
    }
  }
}

TEST(StrongShock, OnTheFaceOfAnAbsorberLetsThroughWhatAFinerMeshDoes) {
  const Problem problem = problem_from(
      "times = [0.6]\ndomain = {x = [0, 1], breaks = [0.8]}\nboundary.left.type = 'reflecting'\n"
      "medium = {sigma_a = '10 * (x > 0.8)', sigma_s = 0.07, source = 'x < 0.8'}");
  const auto flux = [&](int cells) {
    return last_sample(solve(problem, "pm1", {.cells = cells}), 0.7).flux;
  };
  const double coarse = flux(40);
  const double medium = flux(80);
  const double fine = flux(160);
  EXPECT_LT(std::abs(flux(400) - fine), std::abs(fine - medium));
  EXPECT_LT(std::abs(fine - medium), 0.6 * std::abs(medium - coarse));
}

TEST(StrongShock, BehindANearBeamIsAlikeAtDegrees1And2) {
  const Problem problem = problem_from(
      "times = [0.73]\ndomain = {x = [0, 1], breaks = [0.16, 0.6]}\n"
      "medium.sigma_a = 'where(x < 0.16, 0.366, where(x < 0.6, 0.119, 0))'\n"
      "medium.sigma_s = 'where(x < 0.16, 4.22, where(x < 0.6, 0.22, 1.01))'\n"
      "boundary.left = {type = 'moments', E = 0.12, f = 0.4}");
  const Solution coarse = solve(problem, "pm1", {.cells = 160, .degree = 1});
  const Solution fine = solve(problem, "pm1", {.cells = 320, .degree = 1});
  EXPECT_LT(distance(fine, solve(problem, "pm1", {.cells = 320})), distance(fine, coarse));
}

TEST(SteepLayer, InAnAbsorberIsNotTakenForAShock) {
  const Problem problem = problem_from(
      "times = [0.7]\ndomain = {x = [0, 1], breaks = [0.67]}\ninitial.E = 1\n"
      "medium = {sigma_a = 'where(x < 0.67, 60, 0.6)', sigma_s = 'where(x < 0.67, 30, 3)'}\n"
      "boundary = {left.type = 'reflecting', right.type = 'reflecting'}");
  EXPECT_LT(distance(solve(problem, "pm1", {.cells = 320, .degree = 3}),
                     solve(problem, "pm1", {.cells = 400})),
            3e-4);
}

std::vector<std::string> notes(const Problem& problem, const char* model, Settings settings = {}) {
  settings.cells = 50;
  return solve(problem, model, settings).diagnostics.notes;
}

TEST(StrongShock, IsReportedWhereItsSpeedMayBeWrong) {
  const auto reported = testing::Contains(testing::HasSubstr("strong shock"));
  for (const double dim : {0.002, 0.006, 0.0189, 0.06}) {
    EXPECT_THAT(notes(Step{dim}.problem(), "pm1", {.limiter = Limiter::none}), reported) << dim;
  }
  EXPECT_THAT(
      notes(Step{.scattering = 0.5}.problem(), "pm1", {.degree = 1, .scheme = Scheme::paper}),
      reported);
}

TEST(StrongShock, IsNotReportedWhereItDoesNoHarm) {
  const Settings unlimited{.limiter = Limiter::none};
  EXPECT_THAT(notes(Step().problem(), "pm1"), testing::IsEmpty());
  EXPECT_THAT(notes(Step().problem(), "m1", unlimited), testing::IsEmpty());
  EXPECT_THAT(notes(Step{0.5}.problem(), "pm1", unlimited), testing::IsEmpty());
  EXPECT_THAT(notes(Step{.scattering = 30}.problem(), "pm1", unlimited), testing::IsEmpty());
  EXPECT_THAT(notes(load_case("two-beam").problem, "pm1", unlimited), testing::IsEmpty());
}

}  // namespace
}  // namespace radverify::solver_test
