#include "tests/references/problems.hpp"

namespace radverify {
namespace {

void expect_refusal(const char* reference, const Problem& problem, const char* why) {
  EXPECT_THAT([&] { make_reference(reference, problem); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr(why)));
}

TEST(Validity, ATableRefusesEveryChangeToItsProblem) {
  const auto refuses = [](const char* why, const std::function<void(Problem&)>& change) {
    Problem problem = built_in("su-olson", {1});
    change(problem);
    expect_refusal("su-olson-table", problem, why);
  };
  refuses("sigma_a + sigma_s = 1", [](Problem& p) { p.sigma_a = 1.01; });
  refuses("sigma_a = 1 or 0.5", [](Problem& p) { p.sigma_a = 0.7, p.sigma_s = 0.3; });
  refuses("C_v = 4 a T^3", [](Problem& p) { p.material->heat_capacity = 1; });
  refuses("goes as T^3", [](Problem& p) { p.material->exponent = 0; });
  refuses("c = 1", [](Problem& p) { p.c = 2; });
  refuses("times that are in the table", [](Problem& p) { p.times = {1.001}; });
  refuses("holds all the radiation", [](Problem& p) { p.x_right = 1; });
  refuses("holds all the radiation", [](Problem& p) { p.x_right = 1, p.right = p.left; });
  refuses("a source of 1", [](Problem& p) { p.left = {}; });
  refuses("boundaries", [](Problem& p) { p.right = {BoundaryType::isotropic, 1}; });
  refuses("cold", [](Problem& p) { p.initial_temperature = 0.1; });
  refuses("a source of 1", [](Problem& p) {
    p.source = Coefficient::of_x([](double x) { return x < 0.50001 ? 1 : 0; });
  });
  refuses("the same everywhere", [](Problem& p) {
    p.sigma_a = Coefficient::of_x([](double x) { return std::abs(x - 0.3) < 0.002 ? 2 : 1; });
  });
  refuses("steady", [](Problem& p) {
    p.source =
        Coefficient::of_x_and_t([](double x, double t) { return x < 0.5 && t < 0.99 ? 1 : 0; });
  });
  expect_refusal("su-olson-table", built_in("su-olson-smooth", {1}), "a source of 1");
  expect_refusal("marshak-diffusion-table", built_in("marshak-diffusion", {}, {"epsilon=0.2"}),
                 "0.1 or 1");
  expect_refusal("su-olsen", built_in("su-olson"), "su-olson-table");
}

TEST(Validity, GoesByTheDataAndNotByTheName) {
  Problem copy = built_in("su-olson-smooth", {1}, {"width=0"});
  copy.name = "mine";
  EXPECT_EQ(sample_at(make_reference("su-olson-table", copy).solution, 0.01).energy, 0.64308);
}

TEST(Validity, TheBestReferenceIsAlwaysOfTransport) {
  const auto best = [](const Problem& problem) {
    return best_reference(problem, reference_settings(1e-2)).info.name;
  };
  EXPECT_EQ(best(built_in("two-beam")), "beam");
  EXPECT_EQ(best(built_in("two-beam", {}, {"sigma_s=0.1"})), "transport");
  EXPECT_EQ(best(built_in("gaussian", {1})), "pulse");
  EXPECT_EQ(best(built_in("gaussian", {40})), "transport");
  EXPECT_EQ(best(built_in("su-olson", {1}, {"sigma_a=0.3"})), "su-olson");
  EXPECT_EQ(best(built_in("marshak-diffusion", {1})), "transport");
}

TEST(Validity, WhatLeaksFromTheDomainIsInTheUncertainty) {
  const Reference narrow = make_reference("pulse", built_in("gaussian", {11.5}));
  Problem wide = built_in("gaussian", {11.5});
  const TransportSolution periodic = solve_transport(wide, {.tolerance = 1e-4});
  const double x = wide.x_right;
  const double error =
      std::abs(sample_at(narrow.solution, x).energy - sample_at(periodic.solution, x).energy) /
      sample_at(narrow.solution, 0).energy;
  EXPECT_GT(error, 1e-6);
  EXPECT_LT(error, narrow.uncertainty[0].energy.relative_max);
}

}  // namespace
}  // namespace radverify
