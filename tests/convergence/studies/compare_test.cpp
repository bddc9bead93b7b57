#include "convergence/studies/compare.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "convergence/studies/bound.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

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
  const Ranking clear = compare(beams, find_models({"m1", "pm1"}), with_cells(64)).rankings.at(0);
  EXPECT_TRUE(clear.decided());
  EXPECT_EQ(clear.contest.better, "pm1");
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
