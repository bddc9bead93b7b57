#include <fmt/format.h>
#include <gtest/gtest.h>

#include <boost/math/special_functions/expint.hpp>

#include "input/choices.hpp"
#include "solver/closures/closure.hpp"
#include "solver/common/basis.hpp"
#include "tests/draws.hpp"
#include "tests/solver/support.hpp"
#include "tests/support.hpp"

namespace radverify::solver_test {
namespace {

constexpr std::array fluxes_with_a_limit{BoundaryFlux::kinetic, BoundaryFlux::marshak,
                                         BoundaryFlux::riemann};

Problem lit_slab(const std::string& left,
                 const std::string& medium = "sigma_a = 0.5, sigma_s = 2") {
  return problem_from(fmt::format(
      "times = [1.5]\ndomain.x = [0, 0.5]\nmedium = {{{}}}\nboundary.left = {{{}}}", medium, left));
}

/// Every degree, limiter and scheme has the first's E, on the lit wall and at these points.
void expect_one_limit(const Problem& problem, const char* model, BoundaryFlux flux,
                      std::initializer_list<double> points) {
  std::optional<Solution> first;
  for (Settings settings : {Settings{.cells = 16, .degree = 3}, Settings{.cells = 32, .degree = 1},
                            Settings{.cells = 20, .limiter = Limiter::components},
                            Settings{.cells = 16, .scheme = Scheme::paper}}) {
    settings.boundary_flux = flux;
    const Solution solution = solve(problem, model, settings);
    if (!first) first = solution;
    for (const double x : points) {
      EXPECT_NEAR(last_sample(solution, x).energy / last_sample(*first, x).energy, 1, 0.005)
          << model << ", " << name_of(flux) << ", x = " << x << ", " << settings.cells << " cells";
    }
  }
}

TEST(BoundaryFlux, EachHasOneLimitAtTheWallToo) {
  const Problem isotropic = lit_slab("type = 'isotropic', E = 1");
  for (const BoundaryFlux flux : fluxes_with_a_limit) {
    for (const char* model : {"m1", "minerbo", "p2"})
      expect_one_limit(isotropic, model, flux, {0, 0.2});
    for (const char* model : {"pm1", "d1"}) expect_one_limit(isotropic, model, flux, {0, 0.2, 0.5});
  }
}

TEST(BoundaryFlux, Pm1HasOneLimitUnderASupersonicInflow) {
  for (const BoundaryFlux flux : fluxes_with_a_limit) {
    expect_one_limit(lit_slab("type = 'beam', E = 1"), "pm1", flux, {0, 0.2});
  }
  // Without scattering the inside holds the outside's state; with it the pressure reaches its
  // bound.
  const std::string fast = "type = 'moments', E = 1, f = 0.8";
  const Problem absorber = lit_slab(fast, "sigma_a = 0.5");
  expect_one_limit(absorber, "pm1", BoundaryFlux::riemann, {0, 0.2});
  EXPECT_NEAR(last_sample(solve(absorber, "pm1", {.cells = 20}), 0).energy, 1, 1e-4);
  const Problem scatterer = lit_slab(fast, "sigma_a = 0.5, sigma_s = 1.5");
  expect_one_limit(scatterer, "pm1", BoundaryFlux::riemann, {0, 0.2});
  EXPECT_NEAR(last_sample(solve(scatterer, "pm1", {.cells = 20}), 0).pressure, 1, 1e-3);
}

TEST(BoundaryFlux, Pm1LetsGoOfASupersonicInflowAlikeAtEveryDegree) {
  // Light that comes back through a thin layer raises the pressure on the wall to its bound.
  Draws draws(1);
  for (int trial = 0; trial < 6; ++trial) {
    const double f = draws.between(0.73, 0.8);
    const double thin = draws.between(0.01, 0.04);
    const double thick = draws.between(1.5, 3);
    const Problem problem =
        problem_from(fmt::format("times = [0.8]\ndomain = {{x = [0, 0.8], breaks = [0.2]}}\n"
                                 "medium.sigma_s = 'where(x < 0.2, {}, {})'\n"
                                 "boundary.left = {{type = 'moments', E = 1, f = {}}}",
                                 thin, thick, f));
    const auto on_wall = [&](int degree) {
      return last_sample(solve(problem, "pm1", {.cells = 64, .degree = degree}), 0);
    };
    const Sample expected = on_wall(2);
    EXPECT_NEAR(expected.pressure, 1, 1e-2) << trial;
    for (const int degree : {1, 3}) {
      EXPECT_NEAR(on_wall(degree).energy, expected.energy, 5e-3) << trial << ", " << degree;
    }
  }
}

TEST(BoundaryFlux, ASupersonicInflowHoldsNoExpansionShockAtTheWall) {
  for (const double f : {0.71, 0.9}) {
    Problem problem = lit_slab(fmt::format("type = 'moments', E = 1, f = {}", f), "sigma_a = 0.3");
    problem.times = {0.4};
    const Solution linear = solve(problem, "pm1", {.cells = 128, .degree = 1});
    for (const int degree : {3, 4}) {
      EXPECT_LT(distance(solve(problem, "pm1", {.cells = 64, .degree = degree}), linear), 0.01)
          << f;
    }
  }
}

TEST(BoundaryFlux, MarshaksHasOneLimitWhereABeamIsJustPushedOut) {
  const Problem problem = problem_from(
      "times = [0.12]\ndomain.x = [0, 0.15]\nmedium = {sigma_a = 0.15, sigma_s = 0.1}\n"
      "initial.E = 0.35\nboundary = {left = {type = 'beam', E = 1}, right.type = 'reflecting'}");
  const auto near_wall = [&](int cells, int degree) {
    return last_sample(
               solve(problem, "pm1",
                     {.cells = cells, .degree = degree, .boundary_flux = BoundaryFlux::marshak}),
               0.01)
        .energy;
  };
  EXPECT_NEAR(near_wall(120, 1) / near_wall(60, 2), 1, 0.01);
}

TEST(VoidEdge, AnOutflowLeavesAtTheSonicSpeed) {
  // M1 in the void spreads as a rarefaction, whose foot is sonic. There P / F is least.
  for (const char* ends : {"'vacuum'", "'periodic'"}) {
    const Problem problem = problem_from(
        fmt::format("times = [0.4]\ndomain = {{x = [0, 1], cells = 80, breaks = [0.2]}}\n"
                    "medium = {{sigma_a = '20 * (x < 0.2)', source = '(x < 0.2)'}}\n"
                    "boundary = {{left.type = {0}, right.type = {0}}}",
                    ends));
    for (int degree = 1; degree <= 4; ++degree) {
      const Solution solution = solve(problem, "pm1", {.degree = degree});
      const Sample edge = last_sample(solution, 0.201);
      EXPECT_NEAR(edge.pressure / edge.flux, std::sqrt(0.75), 0.001) << ends << degree;
      EXPECT_NEAR(last_sample(solution, 0.01).energy, last_sample(solution, 0.19).energy, 1e-5);
      EXPECT_LT(solution.diagnostics.energy.defect(), 1e-12);
    }
  }
}

TEST(BoundaryFlux, P1MeetsTheConditionThatEachImplies) {
  // E + weight F = E_outside. For `kinetic` the two half-range conditions, E + 2 F and E + 9 F / 4,
  // are mixed so that the outgoing wave (1, -1 / sqrt 3) drops out.
  const double root = std::sqrt(3.0);
  const double first = 1 + 2 / root;
  const double second = 1 + 2.25 / root;
  const double kinetic = (2 * second + 2.25 * first) / (first + second);
  const Problem problem = lit_slab("type = 'isotropic', E = 1", "sigma_a = 8");
  for (const auto& [flux, weight] :
       {std::pair(BoundaryFlux::kinetic, kinetic), std::pair(BoundaryFlux::marshak, 2.0),
        std::pair(BoundaryFlux::riemann, root)}) {
    const Sample wall =
        last_sample(solve(problem, "p1", {.cells = 40, .degree = 3, .boundary_flux = flux}), 0);
    EXPECT_NEAR(wall.energy + weight * wall.flux, 1, 1e-5) << name_of(flux);
  }
}

TEST(BoundaryFlux, ManyMomentsGiveTheSteadyAbsorberWithEachFlux) {
  const Problem problem = lit_slab("type = 'isotropic', E = 1", "sigma_a = 8");
  for (const BoundaryFlux flux : fluxes_with_a_limit) {
    for (const char* model : {"p15", "d14"}) {
      const Solution solution = solve(problem, model, {.cells = 20, .boundary_flux = flux});
      EXPECT_NEAR(last_sample(solution, 0.1).energy / (boost::math::expint(2, 0.8) / 2), 1, 0.01)
          << model << ", " << name_of(flux);
    }
  }
}

TEST(BoundaryFlux, PerturbedEntropyClosuresFormNoExpansionShockOnAFineMesh) {
  Problem problem = lit_slab("type = 'isotropic', E = 1", "sigma_a = 4");
  problem.times = {0.75};
  for (const char* model : {"pm2", "pm3"}) {
    const Solution linear = solve(problem, model, {.cells = 32, .degree = 1});
    const Solution quadratic = solve(problem, model, {.cells = 16});
    // Transport has 1/2 at the wall, and falls steeply from it.
    const double wall = last_sample(linear, 0).energy;
    EXPECT_NEAR(wall, 0.5, 0.07) << model;
    EXPECT_NEAR(last_sample(quadratic, 0).energy / wall, 1, 0.02) << model;
    EXPECT_LT(distance(linear, quadratic), 0.01) << model;
  }
}

TEST(BoundaryFlux, EquilibriumWithTheOutsideIsKept) {
  const Problem problem = problem_from(
      "times = [0.1]\ndomain = {x = [0, 1], cells = 4}\nmedium.sigma_s = 1\ninitial.E = 3\n"
      "boundary = {left = {type = 'isotropic', E = 3}, right = {type = 'psi', psi = 1.5}}");
  for (const char* model : {"m1", "pm1", "levermore-pomraning", "p4", "d3", "fld", "m2", "pm3"}) {
    EXPECT_LT(distance_from(solve(problem, model, {.boundary_flux = BoundaryFlux::kinetic}),
                            [](double) { return 3; }),
              1e-9)
        << model;
  }
}

TEST(Counterflow, IsThatOfEachClosuresAnsatz) {
  const Quadrature rule = gauss_legendre(60);
  for (const char* model : {"m1", "pm1", "kershaw", "minerbo", "levermore-pomraning"}) {
    const auto closure = find_closure(model);
    for (const double shape : {-0.8, -0.3, 0.0, 0.01, 0.6}) {
      const Ansatz ansatz = closure->ansatz({&shape, 1});
      double energy = ansatz.backward_beam + ansatz.forward_beam;
      std::array halves{HalfRange{ansatz.backward_beam, ansatz.backward_beam},
                        HalfRange{ansatz.forward_beam, ansatz.forward_beam}};
      for (std::size_t i = 0; i < 2 * rule.points.size(); ++i) {
        const double mu = (1 + rule.points[i / 2]) / 2;
        const double part = rule.weights[i / 2] / 2 * ansatz.density(i % 2 == 0 ? -mu : mu);
        energy += part;
        halves.at(i % 2).flux += mu * part;
        halves.at(i % 2).pressure += mu * mu * part;
      }
      const double f = (halves[1].flux - halves[0].flux) / energy;
      const HalfRange back = closure->counterflow(std::abs(f));
      EXPECT_NEAR(back.flux, halves.at(f < 0 ? 1 : 0).flux / energy, 1e-11) << model << shape;
      EXPECT_NEAR(back.pressure, halves.at(f < 0 ? 1 : 0).pressure / energy, 1e-11) << model;
    }
  }
}

TEST(PsiBoundary, IsTheMomentsBoundaryForTheM1Distribution) {
  const Problem moments = lit_slab("type = 'moments', E = '1 + t', f = '4 * 0.3 / 3.09'");
  const Problem psi =
      lit_slab("type = 'psi', psi = '(1 + t) * 1.5 * 0.91^3 / 3.09 / (1 - 0.3*mu)^4'");
  for (const BoundaryFlux flux :
       {BoundaryFlux::kinetic, BoundaryFlux::riemann, BoundaryFlux::ghost}) {
    for (const char* model : {"m1", "d3"}) {
      const Settings settings{.cells = 4, .boundary_flux = flux};
      EXPECT_LT(distance(solve(psi, model, settings), solve(moments, model, settings)), 1e-10);
    }
  }
}

TEST(PsiBoundary, LetsInAllOfANarrowShape) {
  // Marshak's condition shows what came in: the integral of mu psi.
  for (const auto& [shape, flux] : {std::pair("1e3 * (abs(mu - 0.3217) < 5e-4)", 0.3217),
                                    std::pair("1e7 * (mu > 1 - 1e-7)", 1.0),
                                    std::pair("sqrt(mu)", 0.4), std::pair("2 * mu", 2.0 / 3)}) {
    const Problem problem = lit_slab(fmt::format("type = 'psi', psi = '{}'", shape));
    const Sample wall = last_sample(solve(problem, "diffusion", {.cells = 10, .degree = 3}), 0);
    EXPECT_NEAR(wall.energy / 4 + wall.flux / 2, flux, 1e-5) << shape;
  }
}

TEST(Boundaries, WhatAModelCannotTakeIsRefused) {
  const Problem problem = lit_slab("type = 'isotropic', E = 1");
  EXPECT_REFUSED(solve(problem, "m2", {.boundary_flux = BoundaryFlux::marshak}),
                 "it has kinetic, ghost");
  EXPECT_REFUSED(solve(problem, "diffusion", {.boundary_flux = BoundaryFlux::riemann}),
                 "no boundary flux 'riemann'");
  EXPECT_REFUSED(solve(lit_slab("type = 'energy', E = 1"), "pm1"), "pm1 needs more");
  EXPECT_REFUSED(lit_slab("type = 'psi', psi = 'mu - 0.5'"), "test.toml:4: boundary.left.psi is -");
  EXPECT_REFUSED(lit_slab("type = 'psi', psi = '1 / mu'"), "cannot be integrated");
  EXPECT_REFUSED(lit_slab("type = 'psi'"), "psi");
  EXPECT_REFUSED(lit_slab("type = 'beam', E = 1, psi = 1"), "has no effect");
}

TEST(BoundaryFlux, TheDefaultsAreThoseOfTheFirstRelease) {
  using enum BoundaryFlux;
  for (const auto& [model, flux] :
       {std::pair("m1", riemann), std::pair("pm1", riemann), std::pair("p3", marshak),
        std::pair("d1", marshak), std::pair("fld", marshak), std::pair("pm2", kinetic)}) {
    EXPECT_EQ(boundary_flux_of(model), flux) << model;
  }
  EXPECT_EQ(boundary_flux_of("p1", {.scheme = Scheme::paper}), ghost);
}

}  // namespace
}  // namespace radverify::solver_test
