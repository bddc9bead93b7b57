// The equations in spheres and boxes, against the slab's and against radverify/tensors.hpp.
#include <fmt/format.h>

#include <cmath>

#include "mms/functions.hpp"
#include "radverify/tensors.hpp"
#include "tests/draws.hpp"
#include "tests/support.hpp"

namespace radverify {
namespace {

/// Takes the arguments in their order, and leaves out those that the function lacks.
double call(const ExactFunctions& all, const std::string& name, const std::vector<double>& at) {
  const auto function = std::ranges::find(all.functions, name, &ExactFunction::name);
  if (function == all.functions.end()) throw std::runtime_error("no function " + name);
  Points points;
  for (std::size_t i = 0; i < function->arguments.size(); ++i)
    points[function->arguments[i]] = {&at.at(i), 1};
  return function->evaluate(points, 1)[0];
}

/// One solution in s, whose flux passes through 0. It is odd in s where the rest is even.
Case solution_along(const std::string& s, const std::string& domain,
                    const std::vector<std::string>& direction) {
  std::string text = fmt::format(R"toml(times = [0.2]
    constants = {{ c = 3, a = 0.5 }}
    domain = {{ {1} }}
    material.heat_capacity = 2
    [medium]
    sigma_a = "20 + T + ({0})^2"
    sigma_s = "8 + cos(2 * ({0}))"
    source = "2 + cos({0})"
    [exact]
    E = "2 + 0.4 * cos(3 * ({0})) * cos(t)"
    T = "1 + 0.1 * cos(2 * ({0}) ) * t"
    )toml",
                                 s, domain);
  for (std::size_t i = 0; i < direction.size(); ++i) {
    text += fmt::format("F{} = \"{} * c * (1 - t) * sin(4 * ({}))\"\n",
                        direction.size() > 1 ? std::string(1, "xyz"[i]) : "", direction[i], s);
  }
  return parse_case(text, "along.toml");
}

/// `box` at `point` is `line` at s, with its flux along n.
void expect_same_forcing(const ExactFunctions& box, std::vector<double> point,
                         const ExactFunctions& line, double s, const std::vector<double>& n) {
  point.push_back(0.13);
  const auto expect = [&](const std::string& in_box, const std::string& in_line, double share) {
    const double expected = call(line, in_line, {s, 0.13});
    EXPECT_NEAR(call(box, in_box, point), share * expected, 1e-9 * (1 + std::abs(expected)))
        << box.model << " " << in_box << " at " << s;
  };
  expect("forcing_E", "forcing_E", 1);
  expect("forcing_material", "forcing_material", 1);
  for (std::size_t i = 0; i < n.size(); ++i) {
    expect(fmt::format("exact_F{}", "xyz"[i]), "exact_F", n[i]);
    if (box.model != "diffusion" && box.model != "fld")
      expect(fmt::format("forcing_F{}", "xyz"[i]), "forcing_F", n[i]);
  }
}

constexpr std::array box_models{"p1",      "m1",        "pm1", "minerbo", "levermore-pomraning",
                                "kershaw", "diffusion", "fld"};

TEST(BoxForcing, IsTheSlabsUnderRotation) {
  Draws draws(1);
  for (const char* model : box_models) {
    const ExactFunctions slab = exact_functions(solution_along("x", "x = [-2, 2]", {"1"}), model);
    for (const int dimensions : {2, 3}) {
      std::vector n{draws.uniform() - 0.5, draws.uniform() - 0.5,
                    dimensions == 3 ? draws.uniform() - 0.5 : 0};
      const double length = std::hypot(n[0], n[1], n[2]);
      n.resize(dimensions);
      std::string s = "0";
      std::vector<std::string> direction;
      for (int i = 0; i < dimensions; ++i) {
        direction.push_back(fmt::format("({})", n[i] /= length));
        s += fmt::format(" + {} * {}", direction[i], "xyz"[i]);
      }
      const std::string domain = "x = [-1, 1], y = [-1, 1]";
      const ExactFunctions box = exact_functions(
          solution_along(s, domain + (dimensions == 3 ? ", z = [-1, 1]" : ""), direction), model);
      // F = 0 at s = 0.
      for (const double at : {0.0, 1e-12, -1e-7, 3e-6, 1e-5, 1e-3, 0.03, 0.2, 0.4, -0.7}) {
        std::vector<double> point = n;
        for (double& coordinate : point) coordinate *= at;
        expect_same_forcing(box, point, slab, at, n);
      }
    }
  }
}

// The two share no geometric term: one has Legendre moments over r, the other Cartesian tensors.
TEST(SphereForcing, IsThatOfTheSameBallInThreeDimensions) {
  const std::string r = "sqrt(x^2 + y^2 + z^2)";
  for (const char* model : box_models) {
    const ExactFunctions sphere =
        exact_functions(solution_along("r", "geometry = 'sphere', x = [0, 2]", {"1"}), model);
    const ExactFunctions box =
        exact_functions(solution_along(r, "x = [0.01, 1], y = [0.01, 1], z = [0.01, 1]",
                                       {"x / " + r, "y / " + r, "z / " + r}),
                        model);
    for (const double at : {0.05, 0.4, 0.9, 1.2}) {
      expect_same_forcing(box, {at * 2 / 7, at * 3 / 7, at * 6 / 7}, sphere, at,
                          {2.0 / 7, 3.0 / 7, 6.0 / 7});
    }
  }
}

TEST(SphereForcing, Pm1sPressureIsThatOfThePublicTensors) {
  const ExactFunctions sphere =
      exact_functions(solution_along("r", "geometry = 'sphere', x = [0, 2]", {"1"}), "pm1");
  for (const double r : {0.05, 0.4, 0.9, 1.2}) {
    const RadiationState state{2 + 0.4 * std::cos(3 * r), {3 * std::sin(4 * r), 0, 0}, 3};
    const double across = state.flux[0] / r;
    const RadiationGradient gradient{
        {-1.2 * std::sin(3 * r), 0, 0},
        {{{12 * std::cos(4 * r), 0, 0}, {0, across, 0}, {0, 0, across}}}};
    const double sigma_a = 21 + r * r;
    const double sigma_s = 8 + std::cos(2 * r);
    const double gain = sigma_s * state.energy + sigma_a * 0.5 + (2 + std::cos(r)) / 3;
    EXPECT_NEAR(call(sphere, "exact_P", {r, 0}),
                m1_pressure(state)[0][0] +
                    convective_correction(state, gain, sigma_a + sigma_s)[0][0] +
                    diffusive_correction(state, gradient, sigma_a + sigma_s)[0][0],
                1e-12);
  }
}

TEST(BoxSolution, BuiltInOnesExerciseEveryTerm) {
  for (const char* model : box_models) {
    EXPECT_THAT(exact_functions(load_case("wave-2d"), model).unexercised,
                testing::ElementsAre("emission and the material equation"));
    EXPECT_THAT(exact_functions(load_case("wave-3d"), model).unexercised, testing::IsEmpty());
  }
}

Case box_with(const std::string& exact) {
  return parse_case("times = [1]\ndomain = {x = [0, 1], y = [0, 1]}\n[exact]\n" + exact, "b.toml");
}

TEST(BoxSolution, OneWithItsFluxAlongAnAxisIsToldWhatItMisses) {
  EXPECT_THAT(
      exact_functions(box_with("E = '2 + x * y'\nFx = 'y * t'"), "m1").unexercised,
      testing::IsSupersetOf({"the off-diagonal term dPxy/dy", "the off-diagonal term dPyx/dx"}));
}

TEST(BoxSolution, IsRefusedWhereNoForcingCanHoldIt) {
  const auto made = [](const std::string& exact, const char* model = "m1") {
    exact_functions(box_with(exact), model);
  };
  EXPECT_REFUSED(made("E = 1\nFx = 0.8\nFy = '0.8 * y'"), "realizable");
  EXPECT_REFUSED(made("E = 'x - y'"), "positive");
  EXPECT_REFUSED(made("E = '1 + (x + y > 0.9)'"), "jumps");
  EXPECT_REFUSED(made("E = '1 + sqrt(y)'"), "finite");
  EXPECT_REFUSED(made("E = '1 + z'"), "z");
  EXPECT_REFUSED(made("E = 1\nF = 0"), "F");
  EXPECT_REFUSED(made("E = 1", "pm1"), "sigma_t");
  EXPECT_REFUSED(made("E = 1", "p3"), "not p3");
}

}  // namespace
}  // namespace radverify
