#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "convergence/paper/shapes.hpp"
#include "reports/paper/paper_report.hpp"

namespace radverify {
namespace {

Profile curve_of(const std::function<double(double)>& energy) {
  return {0, {-1, 1}, 0, [energy](std::span<const double> x) {
            std::vector<Sample> samples(x.size());
            for (std::size_t i = 0; i < x.size(); ++i) samples[i].energy = energy(x[i]);
            return samples;
          }};
}

TEST(Shapes, TellJumpsKinksAndWidths) {
  const Profile ramp = curve_of([](double x) { return 2 + x; });
  EXPECT_NEAR(abruptness(ramp, -0.5, 0.5, 0.02), 0.25, 1e-12);
  EXPECT_EQ(abruptness(curve_of([](double x) { return x > 0.1 ? 1 : 0; }), -0.5, 0.5, 0.02), 1);
  EXPECT_NEAR(
      sharpest_kink(curve_of([](double x) { return std::abs(x - 0.3); }), ramp, 0, 0.5, 0.02), 0.3,
      1e-3);
  EXPECT_NEAR(outer_edge(curve_of([](double x) { return 1 - x * x; }), 0.75), 0.5, 1e-3);
  EXPECT_NEAR(distance_within(curve_of([](double) { return 2; }), ramp, ramp, -1, 1), 0.25, 1e-6);
}

TEST(Claims, AreDecidedOnlyBeyondTheUncertainty) {
  EXPECT_EQ(is_below(0.08, 0.1, 0.01), ClaimStatus::confirmed);
  EXPECT_EQ(is_below(0.095, 0.1, 0.01), ClaimStatus::undecided);
  EXPECT_EQ(is_below(0.12, 0.1, 0.01), ClaimStatus::not_confirmed);
  EXPECT_EQ(is_below(NAN, 0.1), ClaimStatus::undecided);
  EXPECT_EQ(is_below(0.01, 0.1, NAN), ClaimStatus::undecided);
}

TEST(ClosureCurves, HaveTheIsotropicLimits) {
  const ClosureCurves curves = closure_curves();
  const std::size_t middle = curves.convection.x.size() / 2;
  ASSERT_EQ(curves.speeds.x[middle], 0);
  EXPECT_NEAR(curves.convection.all[0].y[middle], 1.0 / 3, 1e-14);
  EXPECT_NEAR(curves.diffusion.all[1].y[middle], 4.0 / 15, 1e-14);
  for (const Curve& speed : curves.speeds.all)
    EXPECT_NEAR(std::abs(speed.y[middle]), 1 / std::sqrt(3), 1e-14);
}

void expect_complete_files(const PaperStudy& paper) {
  const std::vector<ReportFile> files = report_files(paper, {"report", "--out", "it's <b>"});
  ASSERT_EQ(files.back().path, "index.html");
  const std::string& page = files.back().text;
  using testing::HasSubstr;
  EXPECT_THAT(page, HasSubstr(escape_markup("radverify report --out 'it'\\''s <b>'")));
  EXPECT_THAT(page, testing::Not(testing::AnyOf(HasSubstr("<script"), HasSubstr("src="),
                                                HasSubstr("nan "))));
  EXPECT_THAT(page, HasSubstr("<td class=\"number\">0.30517</td>"));
  for (const ReportFile& file : files) {
    EXPECT_EQ(std::ranges::count(files, file.path, &ReportFile::path), 1) << file.path;
    EXPECT_GT(std::ranges::count(file.text, '\n'), 1) << file.path;
    if (file.path.starts_with("plots/")) {
      EXPECT_THAT(page, HasSubstr("href=\"" + file.path + "\""));
    }
  }
}

// One test, since the study takes seconds even on these coarse meshes.
TEST(PaperStudy, AnswersFromWhatItComputed) {
  PaperStudy paper =
      study_paper({.mesh_share = 0.2,
                   .harmonics_cells = 40,
                   .digits_tolerance = 1e-2,
                   .scoreboard = {{"p1", "m1", "pm1", "m2", "p7"}, {"two-beam"}, 1000},
                   .checks = {{"closure"}, 1, 100}});
  expect_complete_files(paper);
  const auto answer = [&] { return to_text(report_answer(paper)); };
  const auto finding = [&](const std::string& start) {
    const auto claims = judge_claims(paper.cases, paper.closure, paper.digits);
    return std::ranges::find_if(
               claims, [&](const Claim& claim) { return claim.statement.starts_with(start); })
        ->finding;
  };
  EXPECT_EQ(paper.cases[two_beam_case].outcome(1).contest.better, "pm1");
  EXPECT_EQ(paper.cases[gaussian_case].outcome(0).contest.better, "m1");
  EXPECT_EQ(finding("M1 shows waves"), ClaimStatus::confirmed);
  EXPECT_EQ(finding("The reference decays"), ClaimStatus::not_confirmed);
  std::swap(paper.cases[gaussian_case].comparison.runs[0],
            paper.cases[gaussian_case].comparison.runs[1]);
  EXPECT_EQ(finding("M1 shows waves"), ClaimStatus::not_confirmed);

  EXPECT_THAT(answer(), testing::HasSubstr("PASS. Every verification passed"));
  paper.harmonics[0].energy_gap = NAN;
  EXPECT_THAT(answer(), testing::HasSubstr("FAIL. Not every"));
  paper.harmonics[0].energy_gap = 0;
  paper.gate.checks[0].verdict = Verdict::inconclusive;
  EXPECT_FALSE(passed(paper.verdict()));
}

}  // namespace
}  // namespace radverify
