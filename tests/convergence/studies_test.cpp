#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>

#include "convergence/compare.hpp"
#include "convergence/refine.hpp"
#include "convergence/score.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

RefinementSettings on_meshes(std::vector<int> cells) {
  RefinementSettings settings;
  settings.cells = std::move(cells);
  return settings;
}

Case linear_solution(double scale) {
  return parse_case(fmt::format("times = [0.1]\ndomain.x = [0, 1]\nmedium.sigma_a = 1\n[exact]\n"
                                "E = '{0} * (2 + x)'\nF = '{0} * 0.3 * (2 + x)'\n",
                                scale),
                    "linear");
}

TEST(Refine, ScalingAProblemChangesNoVerdict) {
  const Model m1 = find_model("m1");
  const Refinement plain = refine(load_case("wave"), m1, {});
  ASSERT_EQ(plain.verdict(), Verdict::pass);
  for (const double scale : {1e-20, 1.0, 1e20}) {
    EXPECT_EQ(refine(linear_solution(scale), m1, {}).verdict(), Verdict::exact);
    const Refinement scaled =
        refine(load_case("wave", {fmt::format("amplitude={}", scale)}), m1, {});
    EXPECT_EQ(scaled.verdict(), Verdict::pass);
    EXPECT_NEAR(scaled.studies[0].orders.observed, plain.studies[0].orders.observed, 1e-6);
  }
}

TEST(Refine, AnOrderThatTheSchemeLacksFailsWithoutUsingUpTheBudget) {
  RefinementSettings settings;
  settings.criteria.order.expected = 4;
  const Refinement result = refine(load_case("wave"), find_model("p1"), settings);
  EXPECT_EQ(result.verdict(), Verdict::fail);
  EXPECT_LE(result.runs.size(), 6U);
}

TEST(Refine, SelfConvergenceFindsTheOrderForUnequalRatiosAndItsBandHoldsTheError) {
  // P1 waves have speed 1 / sqrt(3): E = 2 + cos(2 pi x) cos(2 pi t / sqrt(3)) in a void.
  const Case standing = parse_case(
      "times = [0.2]\ndomain.x = [0, 1]\ninitial.E = '2 + cos(2*pi*x)'\n"
      "boundary = {left.type = 'periodic', right.type = 'periodic'}\n",
      "standing");
  RefinementSettings settings = on_meshes({32, 48, 112, 160});
  settings.solver.limiter = Limiter::none;
  const Refinement result = refine(standing, find_model("p1"), settings);
  const Study& energy = result.studies.front();
  EXPECT_NEAR(energy.orders.observed, 3, 0.2);

  const Profile fine =
      run_on_mesh(standing.problem, find_model("p1"), {settings.solver}, 160).solution.profiles[0];
  Profile exact = fine;
  exact.sample = [](std::span<const double> x) {
    std::vector<Sample> samples(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) {
      samples[i].energy = 2 + std::cos(2 * M_PI * x[i]) * std::cos(0.4 * M_PI / std::sqrt(3));
    }
    return samples;
  };
  const double error = differences(fine, exact)[0].relative(Norm::l1);
  EXPECT_GT(energy.gci, error);
  EXPECT_LT(energy.gci, 6 * error);
}

TEST(Refine, OrderInTimeIsTheSteppersAndNotTheMeshs) {
  RefinementSettings settings;
  settings.in_time = true;
  settings.solver.degree = 1;
  settings.solver.stepper = Stepper::sbdf4;
  const Refinement result = refine(load_case("oscillating"), find_model("p1"), settings);
  EXPECT_EQ(result.verdict(), Verdict::pass);
  EXPECT_NEAR(result.studies[0].orders.observed, 4, OrderCriteria{}.tolerance);
}

TEST(FalsePass, ASteadySolutionVerifiesNoStepper) {
  RefinementSettings settings;
  settings.in_time = true;
  settings.solver.stepper = Stepper::sbdf1;
  EXPECT_EQ(refine(linear_solution(1), find_model("m1"), settings).verdict(),
            Verdict::inconclusive);
}

TEST(FalsePass, StudiesThatCouldMeasureNothingAreRefused) {
  const Model m1 = find_model("m1");
  EXPECT_THROW(refine(load_case("wave"), m1, on_meshes({8, 16, 16})), InputError);
  EXPECT_THROW(refine(load_case_at("wave", {}, {0}), m1, {}), InputError);
  EXPECT_THROW(refine(load_case("two-beam"), m1, on_meshes({8})), InputError);
  RefinementSettings no_material = on_meshes({4, 8, 16});
  no_material.criteria.fields = {Field::temperature};
  EXPECT_THROW(refine(load_case("wave"), m1, no_material), InputError);
}

CompareSettings with_cells(int cells) {
  CompareSettings settings;
  settings.run.solver.cells = cells;
  return settings;
}

TEST(Compare, TheMeshErrorCoversWhatRefinementChangesAtAShock) {
  const Case beams = load_case_at("two-beam", {}, {1.5});
  const Model m1 = find_model("m1");
  const Profile limit = run_on_mesh(beams.problem, m1, {}, 640).solution.profiles[0];
  double caution = 1;  // the geometric mean of estimate over error
  for (const int cells : {20, 30, 44, 64}) {
    const Comparison comparison = compare(beams, {m1}, with_cells(cells));
    const FieldError& error = *comparison.error("m1", 1.5);
    const double actual = differences(comparison.runs[0].solution.profiles[0], limit)[0].error.l1 /
                          error.difference.size.l1;
    EXPECT_GT(error.discretisation_error, actual) << cells;
    caution *= std::pow(error.discretisation_error / actual, 0.25);
  }
  EXPECT_LT(caution, 10);
}

TEST(Compare, NamesAWinnerOnlyBeyondTheUncertainties) {
  const Case beams = load_case_at("two-beam", {}, {3});
  const Contest clear = compare(beams, find_models({"m1", "pm1"}), with_cells(64)).rankings.at(0);
  EXPECT_TRUE(clear.decided());
  EXPECT_EQ(clear.better, "pm1");
  // With too few cells for an estimate, even that gap names no winner.
  EXPECT_FALSE(compare(beams, find_models({"m1", "pm1"}), with_cells(6)).rankings.at(0).decided());
  // In a thick medium both are the diffusion equation.
  const Case thick = load_case_at("thick-pulse", {}, {3});
  EXPECT_FALSE(compare(thick, find_models({"m1", "p1"}), with_cells(40)).rankings.at(0).decided());
}

FieldError off_by(const char* model, double error, double mesh, double reference = 0) {
  return {model,
          1,
          Field::energy,
          {{error, error, error}, {1, 1, 1}},
          {reference, reference, reference},
          mesh};
}

TEST(Compare, EachUncertaintyCanWithholdAWin) {
  EXPECT_TRUE(contest(off_by("a", 0.1, 0.02, 0.02), off_by("b", 0.2, 0.02, 0.02)).decided());
  EXPECT_FALSE(contest(off_by("a", 0.1, 0.06), off_by("b", 0.2, 0.06)).decided());
  EXPECT_FALSE(contest(off_by("a", 0.1, 0, 0.06), off_by("b", 0.2, 0, 0.06)).decided());
  EXPECT_FALSE(contest(off_by("a", 0.1, NAN), off_by("b", 0.2, 0)).decided());
  EXPECT_FALSE(contest(off_by("a", NAN, 0), off_by("b", 0.2, 0)).decided());
}

TEST(Sweep, ACrossoverNeedsAClearLeadOnBothSides) {
  const auto crossovers = [](const std::vector<double>& errors) {
    Sweep sweep;
    for (const double error : errors) {
      sweep.values.push_back(static_cast<double>(sweep.values.size()));
      Comparison& comparison = sweep.comparisons.emplace_back();
      comparison.problem.times = {1};
      comparison.errors = {off_by("a", error, 0.01), off_by("b", 0.2, 0.01)};
    }
    return find_crossovers(sweep);
  };
  EXPECT_TRUE(crossovers({0.1, 0.21, 0.1}).empty());
  const std::vector<Crossover> found = crossovers({0.05, 0.1, 0.19, 0.24});
  ASSERT_EQ(found.size(), 1U);
  EXPECT_EQ(found[0].after, "b");
  EXPECT_EQ(std::pair(found[0].from, found[0].to), std::pair(1.0, 3.0));
  EXPECT_NEAR(found[0].estimate, 2.22, 1e-12);  // the gaps are -1/39 and 1/11
}

TEST(FalsePass, ABoundPassesOnlyWithRoomForTheReferencesUncertainty) {
  EXPECT_EQ(judge_bound({off_by("a", 0.05, 0, 0.01)}, {}, 0.1).verdict, Verdict::pass);
  EXPECT_EQ(judge_bound({off_by("a", 0.05, 0, 0.06)}, {}, 0.1).verdict, Verdict::inconclusive);
  EXPECT_EQ(judge_bound({off_by("a", 0.2, 0), off_by("a", 0.05, 0)}, {}, 0.1).verdict,
            Verdict::fail);
  EXPECT_EQ(judge_bound({off_by("a", 0.05, 0), off_by("a", NAN, 0), off_by("a", 0.06, 0)}, {}, 0.1)
                .verdict,
            Verdict::fail);
  EXPECT_THROW(judge_bound({}, {}, 0.1), InputError);
}

}  // namespace
}  // namespace radverify
