#include <fmt/format.h>

#include "tests/solver/support.hpp"
#include "tests/support.hpp"

namespace radverify::solver_test {
namespace {

TEST(Sphere, KeepsAUniformIsotropicState) {
  for (const char* model : {"p1", "m1", "pm1", "kershaw", "diffusion", "fld", "p4", "d2", "pm2"}) {
    // PM2 finds its distribution by an iteration, which stops short of round-off.
    const double tolerance = model == std::string("pm2") ? 1e-8 : 1e-11;
    for (int degree = 0; degree <= 4; ++degree) {
      const bool wall = degree % 2 == 1;
      const Problem problem = problem_from(fmt::format(
          R"toml(times = [0.3]
          domain = {{ geometry = "sphere", x = [{}, 1], cells = 7, stretch = 0.4 }}
          medium = {{ sigma_a = 2, sigma_s = "r + 30 * (r > 0.6)", source = 6 }}
          initial.E = 3
          boundary.right = {{ type = "isotropic", E = 3 }}
          {})toml",
          wall ? 0.1 : 0, wall ? R"(boundary.left.type = "reflecting")" : ""));
      for (const Sample& sample : last_samples(solve(problem, model, {.degree = degree}), 50)) {
        ASSERT_NEAR(sample.energy, 3, tolerance) << model << ", degree " << degree;
        ASSERT_NEAR(sample.flux, 0, tolerance) << model << ", degree " << degree;
      }
    }
  }
}

// r E obeys the slab's wave equation, whose speed is 1 / sqrt(3).
TEST(Sphere, CarriesP1sWaveThroughTheCentre) {
  const Problem problem = problem_from(R"toml(times = [1.2]
    domain = { geometry = "sphere", x = [0, 3], cells = 150 }
    initial.E = "exp(-(r / 0.3)^2)")toml");
  const auto odd = [](double x) { return x * std::exp(-x * x / 0.09); };
  const double gone = 1.2 / std::sqrt(3);
  EXPECT_LT(distance_from(solve(problem, "p1", {.degree = 3}),
                          [&](double r) { return (odd(r - gone) + odd(r + gone)) / (2 * r); }),
            1e-6);
}

// Whatever the closure, a steady state carries out all that the source has put in.
TEST(Sphere, SteadyFluxFallsAsTheInverseSquare) {
  const Problem problem = problem_from(R"toml(times = "steady"
    domain = { geometry = "sphere", x = [0, 2], cells = 40, breaks = [0.5] }
    medium = { sigma_s = 3, source = "r < 0.5" })toml");
  for (const char* model : {"p1", "m1", "pm1", "diffusion", "d2"}) {
    const Solution solution = solve(problem, model, {.degree = 3});
    for (const double r : {0.81, 1.33}) {
      EXPECT_NEAR(last_sample(solution, r).flux * r * r * 24, 1, 1e-4) << model;
    }
  }
}

TEST(Sphere, RefusesWhatItCannotBe) {
  EXPECT_REFUSED(solve(case_until("spherical-pulse", 1), "m1", {.scheme = Scheme::paper}), "slab");
  const auto with = [](const std::string& text) {
    return problem_from("times = [1]\ndomain.geometry = \"sphere\"\n" + text);
  };
  EXPECT_REFUSED(with("domain.x = [-1, 1]"), "cannot be negative");
  EXPECT_REFUSED(with("domain.x = [0, 1]\nboundary.left = {type = 'isotropic', E = 1}"),
                 "no boundary");
  EXPECT_REFUSED(with("domain.x = [1, 2]\nboundary.left.type = 'periodic'\n"
                      "boundary.right.type = 'periodic'"),
                 "periodic");
}

}  // namespace
}  // namespace radverify::solver_test
