#include <fmt/format.h>

#include "radverify/solve.hpp"
#include "tests/references/problems.hpp"
#include "tests/support.hpp"

namespace radverify {
namespace {

Problem thick_wave(double power, double exponent, double a, double time) {
  return written(fmt::format(R"toml(times = [{}]
    constants = {{ c = 1e3, a = {} }}
    domain.x = [0, 1]
    medium.sigma_a = "1e5 / T^{}"
    material = {{ heat_capacity = 2, exponent = {} }}
    initial = {{ E = "a * 1e-28", T = 1e-7 }}
    boundary.left = {{ type = "energy", E = "a" }})toml",
                             time, a, power, exponent));
}

// A widely used fit has 1.11305. Radiation holds 1e-7 of the energy here.
TEST(Similarity, HasItsFrontWhereAnotherIntegrationPutsIt) {
  EXPECT_THAT(make_reference("marshak-similarity", thick_wave(3, 0, 2e-7, 1e9)).detail,
              testing::HasSubstr("front at x = 1.11993"));
}

TEST(Similarity, IsTheLimitOfTheDiffusionModel) {
  for (const auto& [power, exponent, a] :
       {std::array{3.0, 0.0, 0.01}, {1.0, 1.0, 3.0}, {3.5, 3.0, 0.5}}) {
    const Problem problem =
        thick_wave(power, exponent, a, 100 / (0.1 + a) * std::min(1.0, (0.1 + a) / a) / 4);
    const Reference wave = make_reference("marshak-similarity", problem);
    const auto error_on = [&](int cells) {
      return difference(wave.solution.profiles[0],
                        solve(problem, "diffusion", {.cells = cells}).profiles[0]);
    };
    // The front converges at first order.
    const Uncertainty coarse = error_on(25);
    const Uncertainty fine = error_on(100);
    EXPECT_LT(fine.energy.relative_l1, coarse.energy.relative_l1 / 3) << power;
    EXPECT_LT(fine.energy.relative_l1, 1.0 / 100) << power;
    EXPECT_LT(fine.flux.relative_l1, 3e-2) << power;
    EXPECT_LT(wave.uncertainty[0].energy.relative_l1, 1e-4);
  }
}

TEST(Similarity, StatesWhatItNeglectsOrRefuses) {
  const Problem problem = built_in("quokka-asymptotic");
  const Reference wave = make_reference("marshak-similarity", problem);
  const double error =
      difference(wave.solution.profiles[0], solve(problem, "diffusion").profiles[0])
          .energy.relative_l1;
  EXPECT_GT(error, 0.01);
  EXPECT_LT(error, wave.uncertainty[0].energy.relative_l1);
  EXPECT_REFUSED(make_reference("marshak-similarity", built_in("marshak-isotropic")),
                 "one power of T");
  EXPECT_REFUSED(make_reference("marshak-similarity", built_in("quokka-asymptotic", {1e-11})),
                 "move the front");
  EXPECT_REFUSED(make_reference("marshak-similarity", built_in("quokka-asymptotic", {1e-6})),
                 "does not cross");
}

}  // namespace
}  // namespace radverify
