#include <fmt/format.h>

#include "tests/references/problems.hpp"
#include "tests/support.hpp"

namespace radverify {
namespace {

std::vector<Sample> steady_at(const Problem& problem, const std::vector<double>& points) {
  const TransportSolution result = solve_transport(problem, {.tolerance = 1e-8, .points = points});
  EXPECT_TRUE(result.tolerance_met);
  return result.solution.profiles.at(0).sample(points);
}

// A beam at normal incidence leaves E = H(1) on the surface. The values are d'Eon's, from "A
// Hitchhiker's Guide to Multiple Scattering".
TEST(SteadyTransport, GivesTheHFunctionOnTheSurface) {
  for (const auto& [albedo, h] : {std::pair(0.5, 1.25125956338), std::pair(0.9, 1.85009851566)}) {
    const Problem problem = written(fmt::format(R"(times = "steady"
      domain.x = [0, 60]
      medium = {{ sigma_s = {}, sigma_a = {} }}
      boundary.left = {{ type = "beam", E = 1 }})",
                                                albedo, 1 - albedo));
    EXPECT_NEAR(steady_at(problem, {0})[0].energy, h, 1e-8 * h);
  }
}

// E = 3 |F| (depth + q), with Hopf's q = 1 / sqrt(3) on the surface and 0.7104460896 deep inside.
// A steady material sends out what it takes in, as a scatterer does.
TEST(SteadyTransport, SolvesMilnesProblem) {
  const std::vector<Sample> samples = steady_at(written(R"(times = "steady"
    domain.x = [0, 50]
    medium.sigma_a = 1
    material.heat_capacity = 7
    boundary.right = { type = "isotropic", E = 1 })"),
                                                {0, 25});
  EXPECT_NEAR(samples[0].energy / -samples[0].flux, std::sqrt(3), 2e-8);
  EXPECT_NEAR(samples[1].energy / -samples[1].flux / 3 - 25, 0.7104460896, 3e-7);
  EXPECT_NEAR(std::pow(samples[1].temperature, 4), samples[1].energy, 1e-15);
}

// The values are from the eigenfunctions of 288 ordinates in each layer, which need no mesh; 180
// give the same to 2e-11.
TEST(SteadyTransport, SolvesReedsProblem) {
  const std::vector<double> expected{0.50099257208, 0.03009404089, 1.10638176726, 1.94105867098,
                                     1.63394671896, 0.70853013465, 0.22250469627};
  const std::vector<Sample> samples =
      steady_at(built_in("reed", {steady_time}), {2, 2.5, 4, 5.5, 6, 7, 8});
  for (std::size_t i = 0; i < expected.size(); ++i)
    EXPECT_NEAR(samples[i].energy, expected[i], 2e-8);
}

TEST(SteadyTransport, IsTheLimitOfLateTimesWhereTheOpacityDependsOnT) {
  const auto at = [](double time) {
    return solve_transport(built_in("marshak-isotropic", {time}), reference_settings(1e-5))
        .solution.profiles[0];
  };
  EXPECT_LT(difference(at(steady_time), at(1e-5)).energy.relative_l1, 2e-5);
}

TEST(SteadyTransport, KeepsWhatAClosedDomainWasGiven) {
  const std::string box = R"toml(times = "steady"
    domain.x = [0, 2]
    initial.E = "x"
    boundary = { left.type = "reflecting", right.type = "reflecting" }
    )toml";
  const std::string flash = "medium.source = 'exp(-((t - 2500) / 0.02)^2) / (0.02 * sqrt(pi))'\n";
  EXPECT_NEAR(steady_at(written(box + flash + "medium.sigma_s = 'x'"), {0.3})[0].energy, 2, 1e-8);
  // Half of the domain takes e = T, so 2 T^4 + T = 3.
  const std::vector<Sample> heated = steady_at(
      written(box + "medium.sigma_a = 'x < 1'\ninitial.T = 1\nmaterial.heat_capacity = 1"), {0.3});
  EXPECT_NEAR(heated[0].temperature, 1, 1e-8);
  EXPECT_REFUSED(solve_transport(written(box + "medium = { sigma_s = 1, source = 1 }")),
                 "goes on adding energy");
  EXPECT_REFUSED(solve_transport(written(box)), "closed void");
  EXPECT_REFUSED(solve_transport(written(box + "medium.sigma_a = 't < 1'\nmedium.sigma_s = 1")),
                 "history");
}

TEST(SteadyTransport, TakesTheLimitOfDataThatHaveOne) {
  const auto lit = [](const char* energy) {
    return written(fmt::format(
        "times = 'steady'\ndomain.x = [0, 1]\nboundary.left = {{ type = 'beam', E = '{}' }}",
        energy));
  };
  for (const char* energy :
       {"2 * (t > 1e6)", "2 - exp(-t / 1e9)", "2 * t / (1 + t)", "2 + sin(t) * exp(-t)"}) {
    EXPECT_NEAR(steady_at(lit(energy), {0.5})[0].energy, 2, 1e-8) << energy;
  }
  for (const char* energy : {"2 + sin(t)", "t", "log(1 + t)", "sin(t) > 0.9999999"}) {
    EXPECT_REFUSED(solve_transport(lit(energy)), "boundary.left.E never stops changing");
  }
}

TEST(SteadyTransport, IsExactlyDarkWhereNothingComesIn) {
  for (const char* medium : {"sigma_s = 1", "sigma_a = 'T^-3'", "sigma_a = 'T^3'"}) {
    const Sample centre = steady_at(written(fmt::format(R"(times = "steady"
      domain.x = [0, 1]
      initial = {{ E = 1, T = 1 }}
      material.heat_capacity = 1
      medium.{})",
                                                        medium)),
                                    {0.5})[0];
    EXPECT_EQ(centre.energy, 0);
    EXPECT_EQ(centre.temperature, medium == std::string("sigma_s = 1") ? 1 : 0);
  }
}

TEST(SteadyTransport, IsRefusedWhereTheMaterialMayGetStuck) {
  for (const auto& [opacity, start] :
       {std::pair("max(T - 0.9, 0)", 1.0), {"T < 0.5", 0.1}, {"T^3", 0.0}}) {
    const Problem problem = written(fmt::format(R"(times = "steady"
      domain.x = [0, 1]
      boundary.left = {{ type = "isotropic", E = 1 }}
      material.heat_capacity = 1
      initial.T = {}
      medium.sigma_a = '{}')",
                                                start, opacity));
    EXPECT_REFUSED(solve_transport(problem), "depends on its history");
  }
}

}  // namespace
}  // namespace radverify
