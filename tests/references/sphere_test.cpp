#include <fmt/format.h>

#include <numbers>

#include "tests/references/problems.hpp"
#include "tests/support.hpp"

namespace radverify {
namespace {

// Ganapol's point flash at t = 10, from W. Bennett's transport_benchmarks, whose energy is good to
// 6e-5. A narrow pulse stands for the point.
TEST(SphereReferences, SeriesMatchesGanapolsPointFlash) {
  const Reference pulse = make_reference("pulse", written(R"toml(times = [10]
    domain = { geometry = "sphere", x = [0, 10.1] }
    medium.sigma_s = 1
    initial.E = "exp(-(r / 0.01)^2)")toml"));
  const double energy = std::pow(0.01 * std::sqrt(std::numbers::pi), 3);
  for (const auto& [r, expected] :
       {std::pair(0.0, 3.96617866e-3), {2.02020282, 2.91999095e-3}, {5.05050555, 5.45725856e-4}}) {
    EXPECT_NEAR(sample_at(pulse.solution, r).energy / energy, expected, 6e-5 * expected);
  }
}

// In the centre every ray has crossed R. Outside, the flux is the surface's over (r / R)^2.
TEST(SphereReferences, HomogeneousSphereHasItsClosedForms) {
  for (const double depth : {4, 10, 250}) {
    const Reference truth =
        best_reference(built_in(fmt::format("homogeneous-sphere-{}", depth), {}, {"B=0.8"}));
    ASSERT_EQ(truth.info.name, "homogeneous-sphere");
    EXPECT_NEAR(sample_at(truth.solution, 0).energy, -0.8 * std::expm1(-depth), 1e-9);
    const double twice = 2 * depth;
    const double surface = 0.2 * (1 - 2 * (1 - (1 + twice) * std::exp(-twice)) / (twice * twice));
    EXPECT_NEAR(sample_at(truth.solution, 2).flux, surface / 4, 1e-9);
  }
}

TEST(SphereReferences, TransportMeetsEachWithinItsUncertainty) {
  for (const Problem& problem :
       {built_in("homogeneous-sphere-10"), built_in("spherical-pulse", {1}),
        built_in("su-olson-sphere", {1})}) {
    const Reference exact = best_reference(problem);
    ASSERT_NE(exact.info.name, "transport");
    const Reference solved = make_reference("transport", problem, reference_settings(1e-3));
    const Uncertainty off = difference(solved.solution.profiles[0], exact.solution.profiles[0]);
    EXPECT_TRUE(solved.tolerance_met) << problem.name;
    EXPECT_LT(off.energy.relative_l1, solved.uncertainty[0].energy.relative_l1) << problem.name;
    EXPECT_LT(off.flux.relative_l1, solved.uncertainty[0].flux.relative_l1) << problem.name;
  }
}

// Between mirrors a ray runs along one chord for ever, so in a uniform absorber with a source that
// rises as r^2 it has the mean of that source, weighted with the damping.
TEST(SphereReferences, AnOuterMirrorReturnsEachRayAlongItsChord) {
  const Problem problem = written(R"(times = "steady"
    domain = { geometry = "sphere", x = [0, 1] }
    medium = { sigma_a = 1, source = "r^2" }
    boundary.right.type = "reflecting")");
  const TransportSolution solved = solve_transport(problem, {.tolerance = 1e-6, .points = {0}});
  ASSERT_TRUE(solved.tolerance_met);
  // I' + I = s^2 with the period 2 has I = s^2 - 2 s + 2 - 2 exp(-s) / sinh(1).
  EXPECT_NEAR(sample_at(solved.solution, 0).energy, 2 - 2 / std::sinh(1), 3e-7);
}

// A black ball hides the cone mu > sqrt(1 - (R / r)^2) of the sky.
TEST(SphereReferences, AnInnerWallCastsItsShadow) {
  const Problem problem = written(R"(times = "steady"
    domain = { geometry = "sphere", x = [1, 3] }
    boundary.right = { type = "isotropic", E = 1 })");
  const TransportSolution solved =
      solve_transport(problem, {.tolerance = 1e-3, .points = {1.5, 2}});
  for (const double r : {1.5, 2.0}) {
    EXPECT_NEAR(sample_at(solved.solution, r).energy, (1 + std::sqrt(1 - 1 / (r * r))) / 2,
                solved.estimated_error);
  }
  EXPECT_LT(solved.estimated_error, 0.01);
}

// A ray that leaves the wall at the cosine m has 1 - mu^2 = (1 - m^2) / r^2 further out.
TEST(SphereReferences, AWallShinesWithAnyShape) {
  const Problem problem = written(R"(times = "steady"
    domain = { geometry = "sphere", x = [1, 3] }
    boundary.left = { type = "psi", psi = "mu > 0.6" })");
  const TransportSolution solved = solve_transport(problem, {.tolerance = 1e-3, .points = {1, 2}});
  for (const double r : {1.0, 2.0}) {
    EXPECT_NEAR(sample_at(solved.solution, r).energy, 1 - std::sqrt(1 - 0.64 / (r * r)),
                0.4 * solved.estimated_error);
  }
  EXPECT_TRUE(solved.tolerance_met);
}

TEST(SphereReferences, NoSlabsAnswerIsGivenForASphere) {
  EXPECT_REFUSED(make_reference("su-olson-table", built_in("su-olson-sphere")), "slab");
  EXPECT_REFUSED(make_reference("homogeneous-sphere", built_in("reed")), "sphere");
}

}  // namespace
}  // namespace radverify
