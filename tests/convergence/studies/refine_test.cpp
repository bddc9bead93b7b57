#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "convergence/studies/refine.hpp"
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

}  // namespace
}  // namespace radverify
