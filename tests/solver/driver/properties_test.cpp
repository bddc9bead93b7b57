// Realizability and conservation on seeded random problems with rough data.
#include <gtest/gtest.h>

#include "solver/closures/closure.hpp"
#include "tests/draws.hpp"
#include "tests/solver/support.hpp"

namespace radverify::solver_test {
namespace {

class RoughProblems : public Draws {
 public:
  using Draws::Draws;

  int below(int count) { return static_cast<int>(uniform() * count); }

  /// Optical depths run from a void to `thickest`.
  Problem make(double thickest) {
    Problem problem{
        .name = "rough", .times = {0.02 + 0.2 * uniform(), 0.4}, .cells = 3 + below(30)};
    problem.stretch = below(3) == 0 ? 0.5 : 0;
    problem.sigma_a = steps([&] { return magnitude(thickest > 100 ? 1e-4 : 1, thickest); });
    problem.sigma_s = steps([&] { return magnitude(thickest > 100 ? 1e-4 : 1, thickest); });
    problem.source = steps([&] { return magnitude(1e-3, 10); });
    problem.initial_energy = steps([&] { return magnitude(1e-12, 10); });
    const Coefficient f = steps([&] { return reduced_flux(); });
    problem.initial_flux =
        Coefficient::of_x([f, e = problem.initial_energy](double x) { return f(x) * e(x); });
    if (below(2) == 0) {
      problem.material = {magnitude(thickest > 100 ? 1e-8 : 0.5, 10) + 0.5 / (thickest * thickest),
                          3.0 * below(2)};
      problem.initial_temperature = steps([&] { return magnitude(0.01, 1); });
    }
    problem.left = boundary();
    problem.right = boundary();
    if (below(4) == 0) problem.left = problem.right = {.type = BoundaryType::periodic};
    return problem;
  }

 private:
  /// 0, or spread evenly over the decades.
  double magnitude(double low, double high) {
    return below(4) == 0 ? 0 : low * std::pow(high / low, uniform());
  }
  double reduced_flux() { return std::clamp(2.6 * uniform() - 1.3, -1.0, 1.0); }

  /// Constant between jumps that fall anywhere in a cell.
  template <class Value>
  Coefficient steps(const Value& value) {
    std::vector<double> values(2 + below(6));
    for (double& entry : values) entry = value();
    return Coefficient::of_x([values, power = 0.5 + uniform()](double x) {
      return values[static_cast<std::size_t>(std::pow(x, power) * 0.999 *
                                             static_cast<double>(values.size()))];
    });
  }

  Boundary boundary() {
    using enum BoundaryType;
    const BoundaryType type = std::array{vacuum, reflecting, isotropic, beam, moments}[below(5)];
    const double energy = magnitude(1e-3, 10);
    return {type, energy, reduced_flux()};
  }
};

/// Half have a centre, and half an inner wall.
void bend_into_sphere(Problem& problem, RoughProblems& rough) {
  problem.geometry = Geometry::sphere;
  if (problem.right.type == BoundaryType::periodic) problem.left = problem.right = {};
  problem.x_left = rough.below(2) * std::pow(1e-3, 0.1 + rough.uniform());
  if (problem.x_left == 0) problem.left = {.type = BoundaryType::reflecting};
}

void expect_sound(const char* model, Scheme scheme, unsigned seeds,
                  Geometry geometry = Geometry::slab) {
  const bool realizable = find_closure(model)->realizable;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    RoughProblems rough(seed);
    Problem problem = rough.make(scheme == Scheme::paper ? 20 : 1e6);
    if (geometry == Geometry::sphere) bend_into_sphere(problem, rough);
    const Settings settings{.degree = rough.below(scheme == Scheme::paper ? 3 : 5),
                            .scheme = scheme};
    SCOPED_TRACE(testing::Message()
                 << model << ", seed " << seed << ", degree " << settings.degree);
    Solution solution;
    ASSERT_NO_THROW(solution = solve(problem, model, settings));
    const Diagnostics& diagnostics = solution.diagnostics;
    // The balance is never corrected, so a step that lost energy would show at the end.
    EXPECT_LT(diagnostics.energy.defect(), 1e-12);
    // This is the largest of every point of every step.
    if (realizable) {
      EXPECT_LE(diagnostics.largest_reduced_flux, 1 + 1e-9);
    }
    // No instability: the largest data are 10, and nothing can gather more than all the energy.
    const double all = diagnostics.energy.initial + diagnostics.energy.emitted +
                       2 * 10 * 0.4 * area_at(geometry, 1);
    const double width = (1 - problem.x_left) / problem.cells;
    for (const double x : midpoints(solution.profiles.back(), 200)) {
      const double volume = volume_between(geometry, std::max(x - width, 0.0), std::max(x, width));
      ASSERT_LT(std::abs(last_sample(solution, x).energy), 4 * all / volume);
    }
  }
}

TEST(DefaultStep, AmplifiesNoNoiseInAnyUniformFlow) {
  // The slab is so thin that the flow barely slows, while the cells are 1e-6 to 1e-2 mean free
  // paths wide. With no slope limiter, an unstable mode would grow from 1e-9.
  for (const char* model : {"m1", "pm1", "d2"}) {
    for (int degree = 0; degree <= 4; ++degree) {
      for (const double f : {0.0, 0.3, 0.7, 0.9, 0.97}) {
        for (const double sigma : {1e-5, 1e-3, 0.02}) {
          Problem problem{
              .name = "uniform", .times = {12.0 / (degree + 1)}, .cells = 8, .sigma_a = sigma};
          problem.initial_energy =
              Coefficient::of_x([](double x) { return 1 + 1e-9 * std::sin(999 * x * x); });
          problem.initial_flux = f;
          problem.left = problem.right = {.type = BoundaryType::periodic};
          const Solution solution =
              solve(problem, model, {.degree = degree, .limiter = Limiter::none});
          const double mean = solution.diagnostics.energy.final;
          EXPECT_LT(distance_from(solution, [&](double) { return mean; }), 1e-8)
              << model << ", degree " << degree << ", f = " << f << ", sigma = " << sigma;
        }
      }
    }
  }
}

TEST(RoughProblem, M1StaysSound) {
  expect_sound("m1", Scheme::imex, 250);
  expect_sound("m1", Scheme::paper, 20);
}

TEST(RoughProblem, Pm1StaysSound) {
  expect_sound("pm1", Scheme::imex, 250);
  expect_sound("pm1", Scheme::paper, 6);
}

TEST(RoughProblem, OtherClosuresStaySound) {
  for (const char* model : {"pm1-smooth", "kershaw", "minerbo", "levermore-pomraning", "diffusion",
                            "fld", "p3", "d1", "d2"}) {
    expect_sound(model, Scheme::imex, 8);
  }
  for (const char* model : {"m2", "pm2", "m3"}) expect_sound(model, Scheme::imex, 2);
}

TEST(RoughProblem, SpheresStaySound) {
  for (const char* model : {"m1", "pm1"}) expect_sound(model, Scheme::imex, 150, Geometry::sphere);
  for (const char* model :
       {"pm1-smooth", "kershaw", "minerbo", "diffusion", "fld", "p3", "p15", "d1", "d2"}) {
    expect_sound(model, Scheme::imex, 8, Geometry::sphere);
  }
  for (const char* model : {"m2", "pm2"}) expect_sound(model, Scheme::imex, 2, Geometry::sphere);
}

}  // namespace
}  // namespace radverify::solver_test
