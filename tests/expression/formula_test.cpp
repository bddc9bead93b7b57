#include <cmath>
#include <numbers>
#include <thread>

#include "expression/compile.hpp"
#include "expression/operations.hpp"
#include "expression/parse.hpp"
#include "expression/print.hpp"
#include "expression/suggest.hpp"
#include "tests/support.hpp"

namespace radverify {
namespace {

Expression parsed(const std::string& text) {
  return parse_formula(text,
                       {{"x", Variable::x}, {"t", Variable::t}, {"T", Variable::temperature}});
}

double value_of(const std::string& text, double x = 0, double t = 0) {
  return compile(parsed(text))(x, t);
}

std::string repeated(const std::string& text, int count) {
  std::string all;
  for (int i = 0; i < count; ++i) all += text;
  return all;
}

TEST(Formula, SplitWavesKeepTheirValuesAndTheirRange) {
  for (const char* text : {"sin(3 * (x^2 - t)) * cos(t / 2 + x)", "sin(x - t + (t > 0.5))",
                           "cos(x * t)", "sin(x + t * t)", "sin(x + t + floor(3 * t))"}) {
    const Coefficient split = compile(with_waves_split(parsed(text)));
    for (const double t : {0.0, 0.4, 0.9})
      EXPECT_NEAR(split(0.7, t), value_of(text, 0.7, t), 2e-15);
  }
  const Coefficient crest = compile(with_waves_split(parsed("cos(x - t)")));
  for (int i = 0; i < 1000; ++i) ASSERT_LE(crest(0.01 * i, 0.01 * i), 1);
}

TEST(Formula, FollowsTheRulesOfPrecedence) {
  EXPECT_EQ(value_of("1 + 2 * x", 3), 7);
  EXPECT_EQ(value_of("-x^2", 3), -9);
  EXPECT_EQ(value_of("2^x^2", 3), 512);
  EXPECT_EQ(value_of("2**-x", 1), 0.5);
  EXPECT_EQ(value_of("x / 2 / 4", 8), 1);
  EXPECT_EQ(value_of("x - 2 - 4", 8), 2);
  EXPECT_EQ(value_of("1/2"), 0.5);
  EXPECT_EQ(value_of("x + 1 > 2 * x", 0.5), 1);
  EXPECT_EQ(value_of("(x >= 1) + 2*(x <= 1) + 4*(x == 1) + 8*(x != 1) + 16*(x < 1)", 1), 7);
  EXPECT_EQ(value_of("1.5D2 + .5 +\n 1e1"), 160.5);
}

TEST(Formula, KnowsTheUsualFunctions) {
  EXPECT_DOUBLE_EQ(value_of("4 * atan(x)", 1), std::numbers::pi);
  EXPECT_DOUBLE_EQ(value_of("log10(x) + log2(8) + ln(exp(2))", 100), 7);
  EXPECT_DOUBLE_EQ(value_of("cbrt(x) + sign(x) + abs(x)", -8), 5);
  EXPECT_EQ(value_of("10 * floor(x) + ceil(x)", -1.5), -21);
  EXPECT_EQ(value_of("min(3, x, 2) + max(x, 5)", 1), 6);
  EXPECT_DOUBLE_EQ(value_of("x^-3 + x^0.5 + x^1.5 + pow(x, 7)", 4), 1.0 / 64 + 2 + 8 + 16384);
}

TEST(Formula, HidesNanOnlyInABranchThatIsNotTaken) {
  EXPECT_EQ(value_of("where(x > 0, log(x), 2)", -1), 2);
  EXPECT_EQ(compile(derivative(parsed("where(x > 0, sqrt(x), x)"), Variable::x))(-1), 1);
  EXPECT_TRUE(std::isnan(value_of("max(sqrt(x), 0)", -1)));
  EXPECT_TRUE(std::isnan(value_of("min(0, sqrt(x))", -1)));
}

TEST(Formula, SmoothstepIsTheHermitePolynomialAndStaysInRange) {
  const Coefficient step = compile(parsed("smoothstep(x, 0.5)"));
  for (int i = -64; i <= 64; ++i) {
    const double y = i / 64.0;
    const double q = y * y;
    const double hermite = y * (315 + q * (-420 + q * (378 + q * (-180 + q * 35)))) / 128;
    EXPECT_NEAR(step(y / 2), (1 + hermite) / 2, 1e-15);
  }
  for (int i = 0; i < 132; ++i) {
    const double gap = 1e-16 * std::pow(1.3, i);  // up to 0.1
    EXPECT_GE(step(-0.5 + gap), 0);
    EXPECT_LE(step(0.5 - gap), 1);
  }
  EXPECT_EQ(step(-7), 0);
  EXPECT_EQ(step(7), 1);
  EXPECT_EQ(value_of("smoothstep(x, 0)", -1e-300), 0);
  EXPECT_EQ(value_of("smoothstep(x, 0)", 1e-300), 1);
}

TEST(Formula, ErrorsNameTheColumnAndTheCause) {
  EXPECT_REFUSED(parsed("1 + y"), "column 5: unknown name 'y'");
  EXPECT_REFUSED(parsed("1 + y"), "    1 + y\n        ^");
  EXPECT_REFUSED(parsed("sqr(x)"), "did you mean 'sqrt'?");
  EXPECT_REFUSED(parsed("2x"), "column 2: an operator is missing");
  EXPECT_REFUSED(parsed("3 * (x + 1"), "column 5: '(' is never closed");
  EXPECT_REFUSED(parsed("x)"), "column 2: ')' closes nothing");
  EXPECT_REFUSED(parsed("x +"), "column 4: the formula ends");
  EXPECT_REFUSED(parsed(""), "column 1: the formula ends");
  EXPECT_REFUSED(parsed("0 < x < 1"), "column 7: comparisons do not chain");
  EXPECT_REFUSED(parsed("0,5"), "decimals are written 0.5");
  EXPECT_REFUSED(parsed("sin(x, 1)"), "sin takes 1 argument, not 2");
  EXPECT_REFUSED(parsed("1e999"), "out of range");
  EXPECT_REFUSED(parsed("x \u2212 1"), "column 3: this character is not plain ASCII");
  EXPECT_REFUSED(parsed("smoothstep(x, -1)"), "negative");
}

TEST(Formula, RefusesWhatIsPastItsLimits) {
  EXPECT_EQ(value_of(repeated("(", 150) + "x" + repeated(")", 150), 2), 2);
  EXPECT_EQ(value_of("x" + repeated("+x", 900), 1), 901);
  EXPECT_REFUSED(parsed(repeated("(", 20'000)), "nested more than 200");
  EXPECT_REFUSED(parsed(repeated("-", 20'000)), "nested more than 200");
  EXPECT_REFUSED(parsed(repeated("x^", 20'000)), "nested more than 200");
  EXPECT_REFUSED(parsed("x" + repeated("+x", 2000)), "more than 1000 operations");
  EXPECT_REFUSED(parsed(repeated(" ", 60'000)), "the limit is 50000");
}

TEST(Derivative, OfEveryOperationMatchesDifferences) {
  for (const OperationTraits& f : all_operations().subspan(2)) {
    const double offset = f.operation == Operation::acosh ? 1 : 0;
    std::vector<Expression> operands{offset + parsed("0.2 + x^2"), parsed("1 - x / 3"),
                                     parsed("x^3")};
    operands.resize(f.arity);
    const Expression formula = Expression::apply(f.operation, operands);
    const Coefficient function = compile(formula);
    const double h = 1e-6;
    for (const double x : {0.3, 0.85}) {
      EXPECT_NEAR(compile(derivative(formula, Variable::x))(x),
                  (function(x + h) - function(x - h)) / (2 * h), 1e-7)
          << f.name;
    }
  }
}

TEST(Derivative, IsPartialAndHoldsAtNegativeAndZeroBases) {
  const Expression formula = parsed("x^3 * t + abs(x)");
  EXPECT_EQ(compile(derivative(formula, Variable::x))(-2, 5), 59);
  EXPECT_EQ(compile(derivative(formula, Variable::t))(-2, 5), -8);
  EXPECT_EQ(compile(derivative(parsed("x^2"), Variable::x))(0), 0);
  EXPECT_EQ(derivative(formula, Variable::mu).constant(), 0);
}

TEST(Tape, HoldsARepeatedSubexpressionOnce) {
  EXPECT_EQ(Tape(parsed("sin(x + 1) * sin(x + 1)")).steps.size(), 5);
}

TEST(Compile, TellsWhatAFormulaDependsOn) {
  EXPECT_EQ(compile(parsed("2 * 3 + 0 * x")).constant, 6);
  EXPECT_FALSE(compile(parsed("t")).constant);
  EXPECT_TRUE(compile(parsed("1 / T")).varies_with_temperature);
  const Coefficient source = compile(parsed("x * (t <= 10) + sin(x)"), "here");
  EXPECT_EQ(source.origin, "here");
  EXPECT_TRUE(source.same_at(1, 10));
  EXPECT_FALSE(source.same_at(1, 11));
  EXPECT_FALSE(compile(parsed("t")).same_at(1, 2));
  EXPECT_FALSE(compile(parsed("x * (t <= 10) + (x < t)")).same_at(1, 2));
  EXPECT_FALSE(compile(parsed("T * t")).same_at(1, 2));
}

TEST(Compile, GivesTheSameValuesOnEveryMeshFromSeveralThreads) {
  const Coefficient f =
      compile(parsed("exp(x) * cos(t) + where(x < t, T^2, sin(x) * sin(x)) / (1 + x^2)"));
  const auto work = [&](int seed) {
    for (int round = 0; round < 60; ++round) {
      std::vector<double> x(1 + 100 * (round % 4));
      for (std::size_t i = 0; i < x.size(); ++i)
        x[i] = 0.01 * static_cast<double>(i) + (round + seed) % 3;
      const std::vector<double> temperature(x.rbegin(), x.rend());
      std::vector<double> values(x.size());
      const double t = 0.05 * round;
      f.evaluate(x, t, temperature, values);
      for (std::size_t i = 0; i < x.size(); ++i) {
        const double top = std::pow(x[i] < t ? temperature[i] : std::sin(x[i]), 2);
        ASSERT_NEAR(values[i], std::exp(x[i]) * std::cos(t) + top / (1 + x[i] * x[i]), 1e-13);
      }
    }
  };
  const std::jthread other(work, 1);
  work(0);
}

TEST(Print, AFormulaReadsBackWithAnotherArgument) {
  const Expression formula = parsed("-x^2 + min(x, -0.1)^2 / 3 + where(x >= 1, 1e-20, exp(-x))");
  EXPECT_DOUBLE_EQ(value_of(print_formula(formula, "t + 1"), 0, -1.5), compile(formula)(-0.5));
}

TEST(Suggestion, NamesTheNearestWordOrAll) {
  EXPECT_EQ(suggestion("Sigam_a", {"sigma_s", "sigma_a"}), "; did you mean 'sigma_a'?");
  EXPECT_EQ(suggestion("width", {"x", "cells"}), "; expected one of: x, cells");
}

}  // namespace
}  // namespace radverify
