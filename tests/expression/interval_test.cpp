#include <fmt/format.h>
#include <gmock/gmock.h>

#include "expression/compile.hpp"
#include "expression/operations.hpp"
#include "expression/parse.hpp"
#include "solver/common/data_map.hpp"
#include "tests/draws.hpp"

namespace radverify {
namespace {

Coefficient shaped(const std::string& formula) {
  return compile(parse_formula(formula, {{"x", Variable::x}, {"t", Variable::t}}), "f");
}

std::vector<double> switches_in(const std::string& formula, Coordinate axis, Range range) {
  return shaped(formula).shape->switches(axis, range).value();
}

TEST(Intervals, HoldEveryValueOfRandomFormulas) {
  Draws draws(1);
  int bounded = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::vector<Expression> parts{Variable::x, Variable::t, 4 * draws.uniform() - 2, 2, 3, -1};
    for (int step = 0; step < 5; ++step) {
      const OperationTraits& operation =
          all_operations()[2 + draws.index(all_operations().size() - 2)];
      std::vector<Expression> operands{parts[step == 0 ? draws.index(2) : parts.size() - 1]};
      while (std::ssize(operands) < operation.arity)
        operands.push_back(parts[draws.index(parts.size())]);
      std::swap(operands[0], operands[draws.index(operands.size())]);
      parts.push_back(Expression::apply(operation.operation, operands));
    }
    const Coefficient formula = compile(parts.back());
    if (formula.constant) continue;
    const double x = 6 * draws.uniform() - 3;
    const double t = 6 * draws.uniform() - 3;
    const double width = std::pow(10, 0.5 - 2 * draws.uniform());
    const Range range = formula.shape->enclose({{Range{x, x + width}, Range{t, t + width}}}).value;
    std::vector<double> values(20);
    for (double& value : values)
      value = formula(x + width * draws.uniform(), t + width * draws.uniform());
    // Bounds say nothing of a formula that leaves its domain.
    if (!std::ranges::all_of(parts, [&](const Expression& part) {
          return std::isfinite(compile(part)(x, t) + compile(part)(x + width, t + width));
        })) {
      continue;
    }
    bounded += std::isfinite(range.width()) ? 1 : 0;
    for (const double value : values) {
      const double slack = 1e-9 * (1 + std::abs(value));
      ASSERT_FALSE(value < range.low - slack || value > range.high + slack) << "trial " << trial;
    }
  }
  EXPECT_GT(bounded, 1000);
}

TEST(Switches, AreFoundAsTheyWereWritten) {
  using testing::ElementsAre;
  EXPECT_THAT(switches_in("abs(x - 0.3) < 1e-9", x_axis, {0, 1}),
              ElementsAre(0.299999999, 0.3, 0.300000001));
  EXPECT_THAT(switches_in("(x^2 < 0.25) * (t <= 10)", x_axis, {-1, 1}), ElementsAre(-0.5, 0.5));
  EXPECT_THAT(switches_in("(x^2 < 0.25) * (t <= 10)", t_axis, {0, 1e9}), ElementsAre(10));
  EXPECT_THAT(switches_in("floor(4 * x) + (x >= 0)", x_axis, {-0.1, 0.6}),
              ElementsAre(0, 0.25, 0.5));
  EXPECT_THAT(switches_in("min(t / 1e-20, 1)", t_axis, {0, 1}), ElementsAre(1e-20));
  EXPECT_THAT(switches_in("x < t", x_axis, {0, 1}), ElementsAre());
  EXPECT_EQ(switches_in("sin(t) > 0.999999", t_axis, {0, 628}).size(), 200U);
  EXPECT_FALSE(shaped("sin(t) > 0").shape->switches(t_axis, {0, 1e9}));
}

TEST(DataMap, GivesAnyFlashOrFoilPanelsOfItsOwn) {
  Draws draws(2);
  const Box box{{Range{0, 1}, Range{0, 1}}};
  for (int trial = 0; trial < 32; ++trial) {
    const double width = std::pow(10, -2 - 5 * draws.uniform());
    const std::string u = fmt::format("(({} - {}) / {})", trial % 2 == 0 ? "x" : "t",
                                      0.3 + 0.4 * draws.uniform(), width);
    // Each has the integral pi times its width, over a background that is steeper than it is high.
    const std::array shapes{"sqrt(pi) * exp(-{0}^2)", "pi / 2 / cosh({0})^2",
                            "pi * max(1 - abs({0}), 0)", "pi / (2 + exp({0}) + exp(-{0}))"};
    const std::string bump = fmt::format(fmt::runtime(shapes.at(trial / 2 % 4)), u);
    EXPECT_NEAR((integral_of(shaped("100 * x * t + " + bump), box) - 25) / width, M_PI, 1e-4)
        << bump;
  }
}

TEST(DataMap, SaysWhatItCannotFollow) {
  const Box box{{Range{0, 1}, Range{0, 1}}};
  using testing::ElementsAre, testing::HasSubstr;
  EXPECT_THAT(map_coefficient(shaped("(x < 0.3) * exp(-t) + sin(9 * x * t)"), box).doubts,
              ElementsAre());
  EXPECT_THAT(map_coefficient(shaped("x < t"), box).doubts, ElementsAre(HasSubstr("moving line")));
  EXPECT_THAT(map_coefficient(shaped("sin(1e9 * t)"), box).doubts,
              ElementsAre(HasSubstr("too many features")));
  const Coefficient function = Coefficient::of_x_and_t([](double, double t) { return t; });
  EXPECT_THAT(map_coefficient(function, box).doubts, ElementsAre(HasSubstr("only sampled")));
}

}  // namespace
}  // namespace radverify
