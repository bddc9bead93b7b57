#include "mms/manufactured.hpp"

#include <cmath>

#include "expression/compile.hpp"
#include "mms/angular.hpp"
#include "mms/equations.hpp"
#include "tests/support.hpp"

namespace radverify {
namespace {

using testing::Contains;
using testing::Not;

/// `tables` starts in line 4.
ManufacturedProblem made(const std::string& model, const std::string& tables) {
  return manufacture(parse_case("times = [1]\n[domain]\nx = [0, 1]\n" + tables, "my.toml"), model);
}

template <class Function>
double central_difference(Function f) {
  const double h = 1e-3;
  return (8 * (f(h) - f(-h)) - (f(2 * h) - f(-2 * h))) / (12 * h);
}

TEST(Manufactured, ForcingOfP1IsWhatAlgebraGives) {
  const Manufactured exact = *made("p1", R"toml(
[constants]
c = 2
a = 3
[medium]
sigma_a = "T"
sigma_s = 5
source = 7
[material]
heat_capacity = 4
exponent = 2
[exact]
E = "2 + x*t"
F = "x^2 - t"
T = "1 + t")toml")
                                  .problem.manufactured;
  // At x = 0.5, t = 1: E = 2.5, F = -0.75, T = 2, so c sigma_a (E - a T^4) = -182.
  EXPECT_DOUBLE_EQ(exact.moment_forcing[0](0.5, 1), 0.5 + 1 - 182 - 7);
  EXPECT_DOUBLE_EQ(exact.moment_forcing[1](0.5, 1), -0.5 + 2.0 / 3 - 7 * 0.75);
  EXPECT_DOUBLE_EQ(exact.material_forcing(0.5, 1), 16 + 182);
  EXPECT_DOUBLE_EQ(exact.moments[1](0.5, 1), -0.375);
}

TEST(Manufactured, Pm1PressureFollowsThePapersFormulas) {
  const auto exact = *made("pm1",
                           "[constants]\nc = 2\n[medium]\nsigma_a = 6\nsigma_s = 4\nsource = 2\n"
                           "[exact]\nE = \"1 + x\"\nF = \"1.2 + 0.6*x\"")
                          .problem.manufactured;
  const double f = 0.6;
  const double g = -3 * f / (2 + std::sqrt(4 - 3 * f * f));
  const double q = g * g;
  const double common =
      std::pow((1 - q) / (3 - q), 2) / std::pow(g, 5) * 3 * ((3 - q) * std::atanh(g) - 3 * g);
  const double correction =
      8 * q / (3 * (3 - q)) * (4 + 1) - g * (q + 5) * common - 3 * (q + 1) * common * 0.3;
  EXPECT_NEAR(exact.last_flux(0, 0), (1 + 3 * q) / (3 + q) + correction / 10, 1e-12);
}

TEST(Manufactured, DiffusionDerivesItsFlux) {
  const std::string tables = "[constants]\nc = 2\n[medium]\nsigma_s = 1\n[exact]\nE = \"1 + 4*x\"";
  EXPECT_DOUBLE_EQ(made("diffusion", tables).flux(0.5), -8.0 / 3);
  EXPECT_DOUBLE_EQ(made("fld", tables).flux(0), -2 * 0.8);
}

TEST(Manufactured, MomentsComeFromPsiOrHenyeyGreenstein) {
  const auto from_psi = made("p3", "[constants]\nc = 2\n[exact]\npsi = \"2 + x * mu^2\"");
  EXPECT_NEAR(from_psi.energy(1), 7.0 / 3, 1e-15);
  EXPECT_NEAR(from_psi.problem.manufactured->moments[2](1), 2.0 / 15, 1e-15);
  EXPECT_EQ(from_psi.problem.manufactured->moments[3].constant, 0);
  EXPECT_NEAR(made("m1", "[exact]\npsi = \"exp(x * mu)\"").flux(1), 2 / std::exp(1), 1e-14);
  EXPECT_EQ(made("p3", "[exact]\nE = 2\nF = 1").problem.manufactured->moments[3](0), 0.25);
}

TEST(Manufactured, OrdinatesForcingIntegratesToThatOfTheMoments) {
  const Case solution = load_case("anisotropic");
  const Manufactured kinetic = *manufacture(solution, "s16").problem.manufactured;
  const Manufactured moments = *manufacture(solution, "p7").problem.manufactured;
  const Quadrature rule = double_gauss(16);
  for (int l = 0; l <= 6; ++l) {
    double sum = 0;
    for (std::size_t i = 0; i < rule.points.size(); ++i) {
      const double mu = rule.points[i];
      sum += rule.weights[i] * legendre(l, mu) * kinetic.intensity_forcing(mu)(0.3, 0.05);
    }
    EXPECT_NEAR(sum, moments.moment_forcing[l](0.3, 0.05), 1e-12) << l;
  }
}

TEST(Manufactured, EveryBuiltInSolutionSolvesItsModelsByDifferences) {
  for (const CaseListing& listing : list_manufactured_solutions()) {
    const Case solution = load_case(listing.name);
    ASSERT_FALSE(listing.models.empty());
    if (listing.in_a_box) continue;
    for (const std::string& model : listing.models) {
      SCOPED_TRACE(listing.name + " " + model);
      const ManufacturedProblem result = manufacture(solution, model);
      const Problem& p = result.problem;
      const Manufactured& exact = *p.manufactured;
      if (exact.intensity || exact.moments.size() < 2) continue;
      const double x = 0.31;
      const double t = 0.04;
      const double temperature = exact.temperature(x, t);
      const Coefficient& last = exact.moments.back();
      const double residual =
          central_difference(
              [&](double h) { return last(x, t + h) + p.c * exact.last_flux(x + h, t); }) +
          p.c * (p.sigma_a(x, t, temperature) + p.sigma_s(x, t, temperature)) * last(x, t);
      const auto n = static_cast<double>(exact.moments.size() - 1);
      const double turning = (n + 2) * exact.last_flux(x, t) - n * exact.moments.end()[-2](x, t);
      EXPECT_NEAR(exact.moment_forcing.back()(x, t),
                  residual + (p.geometry == Geometry::sphere ? p.c * turning / x : 0), 1e-6);
    }
  }
}

TEST(Manufactured, FormulasAndDualsGiveTheSameFlux) {
  const Case solution = load_case("wave-material");
  for (const char* model : {"m1", "pm1", "pm1-smooth", "minerbo", "kershaw", "fld", "d3"}) {
    const ExactEquations equations(solution, model);
    const double x = 0.4;
    const Dual flux = LastFluxSampler(equations)({&x, 1}, 0.1)[0].total;
    EXPECT_NEAR(compile(*equations.closed_flux)(x, 0.1), flux.value, 1e-13) << model;
    EXPECT_NEAR(compile(derivative(*equations.closed_flux, Variable::x))(x, 0.1), flux.slope, 1e-11)
        << model;
  }
}

TEST(Manufactured, RefusesWhatNoForcingCanMakeASolution) {
  const std::string periodic = "\n[boundary]\nleft.type = \"periodic\"\nright.type = \"periodic\"";
  const std::vector<std::array<std::string, 3>> faults{
      {"m1", "[exact]\nE = 1\nF = \"1.5 * x\"",
       "my.toml:6: exact.F: not realizable: |F|/(cE) = 1.5 at x = 1"},
      {"p1", "[exact]\nE = \"0.5 - t\"", "E is -0.5 at x = 0, t = 1"},
      {"m1", "[exact]\nE = \"x\"", "m1 needs E > 0"},
      {"s4", "[exact]\npsi = \"1 + 2*mu\"", "it must be finite and not negative"},
      {"p1", "[exact]\nE = \"1 + sqrt(x)\"", "not finite at x = 0"},
      {"p1", "[material]\n[exact]\nE = 1\nT = \"-x\"", "my.toml:7: exact.T: T is -1"},
      {"pm1", "[medium]\nsigma_a = 0.1\n[exact]\nE = 1\nF = \"0.5 * x\"", "delta = "},
      {"pm2", "[medium]\nsigma_a = 0.01\n[exact]\nE = 1\nF = \"0.5 * x\"", "delta = "},
      {"m1", "[exact]\nE = \"1 + (x > 0.3)\"", "E jumps by 1 at x = 0.3"},
      {"m1", "[exact]\nE = \"1 + floor(1.5 * t)\"", "t = 0.6667"},
      {"d1", "[medium]\nsigma_a = \"1 + (x > 0.3)\"\n[exact]\nE = 2\nF = \"x\"", "the flux of d1"},
      {"m1", "[exact]\nE = \"1 + x\"" + periodic, "at the other periodic end it is 2"},
      {"s4", "[exact]\nE = \"1 + x\"" + periodic, "at the other periodic end"},
      {"m1", "[exact]\nE = 2\nF = 1\n[boundary.right]\ntype = \"reflecting\"",
       "boundary.right: F/c is 1"},
      {"s4", "[exact]\nE = 2\n[boundary.left]\ntype = \"vacuum\"", "does not fit boundary.left"},
      {"pm", "[exact]\nE = 1", "unknown model 'pm'"},
      {"s3", "[exact]\nE = 1", "an even N"},
      {"m1", "", "needs an [exact] table"}};
  for (const auto& fault : faults) EXPECT_REFUSED(made(fault[0], fault[1]), fault[2]);
  EXPECT_NO_THROW(made("m1", "[exact]\nE = \"1 + smoothstep(x - 0.5, 0.2) + abs(x - t)\""));
}

TEST(Manufactured, SaysWhichTermsAreLeftUnexercised) {
  EXPECT_THAT(manufacture(load_case("wave-material"), "pm1").unexercised, testing::IsEmpty());
  EXPECT_THAT(manufacture(load_case("wave", {"amplitude=1e-20"}), "d2").unexercised,
              testing::ElementsAre("emission and the material equation"));
  const auto terms =
      made("pm1", "[medium]\nsigma_a = 9\n[exact]\nE = \"2 + x\"\nF = \"0.3 * (2 + x)\"")
          .unexercised;
  EXPECT_THAT(terms, testing::IsSupersetOf({"the time derivative of E", "scattering", "the source",
                                            "the closure's dependence on F/(cE)",
                                            "the convective correction"}));
  EXPECT_THAT(terms, Not(Contains("absorption")));
}

}  // namespace
}  // namespace radverify
