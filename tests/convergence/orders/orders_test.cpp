#include "radverify/orders.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <random>

#include "convergence/orders/verdict.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

using ::testing::HasSubstr;

/// Errors on 8, 16, 32, ... cells.
std::vector<Level> doubling(const std::vector<double>& errors) {
  std::vector<Level> levels;
  for (int cells = 8; const double error : errors) {
    levels.push_back({1.0 / cells, error, cells});
    cells *= 2;
  }
  return levels;
}

std::vector<Level> following(const std::function<double(double)>& law, int count) {
  std::vector<Level> levels = doubling(std::vector<double>(count));
  for (Level& level : levels) level.error = std::abs(law(level.h));
  return levels;
}

std::vector<Level> with_orders(const std::vector<double>& pairwise) {
  std::vector<double> errors{1};
  for (const double order : pairwise) errors.push_back(errors.back() / std::exp2(order));
  return doubling(errors);
}

TEST(Orders, AnyRatiosInAnyOrderGiveThePower) {
  const Orders orders =
      judge_orders({{1 / 15.0, 1 / 225.0}, {1 / 40.0, 1 / 1600.0}, {0.1, 0.01}}, {2});
  EXPECT_EQ(orders.verdict, Verdict::pass);
  EXPECT_EQ(orders.behaviour, Behaviour::asymptotic);
  EXPECT_THAT(orders.pairwise, ::testing::Each(::testing::DoubleNear(2, 1e-12)));
  EXPECT_NEAR(orders.observed, 2, 1e-12);
  EXPECT_NEAR(orders.uncertainty, 0, 1e-12);
}

TEST(Orders, LeastSquaresAgreesWithTheFormulaForThreeLevels) {
  // Pairwise orders 2 and 2.2: the slope is their mean, with standard error 0.2 / sqrt(12).
  const Orders orders = judge_orders(doubling({1, 0.25, std::pow(2, -4.2)}));
  EXPECT_NEAR(orders.least_squares, 2.1, 1e-12);
  EXPECT_NEAR(orders.standard_error, 0.2 / std::sqrt(12), 1e-12);
  EXPECT_NEAR(orders.uncertainty, 0.1, 1e-12);
}

struct Example {
  std::vector<double> errors;
  Behaviour behaviour;
  Verdict verdict;
};

TEST(Orders, TellsBehavioursApartAtAnyScale) {
  using enum Behaviour;
  using enum Verdict;
  const std::vector<Example> examples{
      {{1e-2, 2.5e-3, 6.25e-4}, asymptotic, pass},
      {{0.3, 0.25, 0.1, 0.025, 0.00625}, coarse_start, pass},
      {{0.3, 0.25, 0.15, 0.06}, coarse_start, inconclusive},
      {{1e-2, 5e-3, 2.5e-3, 1.25e-3}, asymptotic, fail},
      {{1e-2, 2.5e-3, 0.1}, divergence, fail},
      {{1e-4, 2.5e-5, 6.3e-6, 1.9e-6, 1.1e-6, 1e-6}, stagnation, fail},
      {{1e-3, 2.5e-4, 6.3e-5, 1.7e-5, 5e-6, 2e-6}, stagnation, fail},
      {{1e-2, 1e-3, 5e-3, 4e-4, 2e-3, 1e-4}, oscillation, fail},
      {{1e-2, NAN, 6.25e-4, 1.56e-4, 3.9e-5}, divergence, fail},
      {{INFINITY, 2.5e-3, 6.25e-4, 1.56e-4}, divergence, fail},
      {{1e-2, 2.5e-3}, unsettled, inconclusive},
      {{1e-2, 5e-3}, unsettled, fail},
      {{1e-2}, unsettled, inconclusive},
      {{0}, unsettled, inconclusive},
      {{1e-2, 2.5e-3, 0}, unsettled, inconclusive},
      {{1e-2, 2.5e-3, 0, 0}, unsettled, inconclusive},
      {{1e-2, 0, 0}, unsettled, inconclusive},
      {{0, 0, 1e-3}, stagnation, fail},
      {{0, 0, 0}, round_off, exact},
  };
  for (std::size_t i = 0; i < examples.size(); ++i) {
    for (const double scale : {1e-20, 1.0, 1e20}) {
      std::vector<Level> levels = doubling(examples[i].errors);
      for (Level& level : levels) level = {level.h * scale, level.error * scale};
      const Orders orders = judge_orders(levels, {2});
      EXPECT_EQ(orders.verdict, examples[i].verdict) << i << ": " << orders.reason;
      if (examples[i].errors.front() > 0) {
        EXPECT_EQ(orders.behaviour, examples[i].behaviour) << i << ": " << orders.reason;
      }
    }
  }
}

TEST(Orders, WithNothingExpectedOnlySteadyConvergencePasses) {
  EXPECT_EQ(judge_orders(following([](double h) { return std::sqrt(h); }, 4)).verdict,
            Verdict::pass);
  EXPECT_EQ(judge_orders(doubling({1e-2, 2.5e-3, 0.1})).verdict, Verdict::fail);
  EXPECT_EQ(judge_orders(doubling({1e-6, 1e-6, 1e-6})).verdict, Verdict::fail);
  EXPECT_EQ(judge_orders(doubling({1e-3, 2.5e-4, 6.3e-5, 1.7e-5, 5e-6, 2e-6, 1.2e-6})).verdict,
            Verdict::fail);
  for (int count = 3; count < 12; ++count) {
    const std::vector<Level> levels = following([](double h) { return h * h + 1e-4; }, count);
    if (levels.back().error < 4e-4) {
      EXPECT_FALSE(passed(judge_orders(levels).verdict)) << count;
    }
  }
}

TEST(Orders, StairsAreNeitherAFloorNorAPass) {
  const Orders stairs = judge_orders(doubling({1.6e-2, 4e-3, 4e-3, 1e-3, 1e-3}));
  EXPECT_EQ(stairs.verdict, Verdict::inconclusive);
  EXPECT_EQ(stairs.behaviour, Behaviour::oscillation);
  EXPECT_EQ(judge_orders(doubling({1.6e-2, 4e-3, 4e-3, 1e-3, 1e-3, 1e-3})).verdict, Verdict::fail);
}

TEST(Orders, RoundOffIsRelativeToTheSolution) {
  const std::vector<Level> noise = doubling({2e-16, 5e-16, 3e-16});
  EXPECT_EQ(judge_orders(noise, {.expected = 3, .round_off = 1e-12}).verdict, Verdict::exact);
  EXPECT_EQ(judge_orders(noise, {.expected = 3, .round_off = 1e-26}).verdict, Verdict::fail);
  const std::vector<Level> floored = doubling({1e-4, 1e-7, 1e-10, 1e-13, 2e-16, 3e-16});
  for (const double round_off : {0.0, 1e-12}) {
    const Orders orders = judge_orders(floored, {.expected = 10, .round_off = round_off});
    EXPECT_EQ(orders.verdict, Verdict::pass);
    EXPECT_EQ(orders.behaviour, Behaviour::round_off);
  }
}

TEST(Orders, LevelsBelowTheBoundOnRoundOffCountWhileTheyConverge) {
  const OrderCriteria criteria{.expected = 4, .round_off = 1e-4};
  EXPECT_EQ(judge_orders(with_orders({4, 3.9, 3.7, 3.95, 4, 4}), criteria).verdict, Verdict::pass);
  EXPECT_EQ(judge_orders(with_orders({4, 3.9, 3.7, 3.5, 4, 4}), criteria).verdict, Verdict::fail);
}

TEST(FalsePass, ReachingRoundOffDoesNotExcuseALowOrder) {
  const std::vector<Level> levels = doubling({8e-12, 4e-12, 2e-12, 9e-13, 5e-13});
  EXPECT_EQ(judge_orders(levels, {.expected = 3, .round_off = 1e-12}).verdict, Verdict::fail);
}

TEST(FalsePass, ABlowUpOnCoarseMeshesDoesNotMakeAFloorRoundOff) {
  EXPECT_FALSE(passed(judge_orders(doubling({1e12, 1e-3, 1e-3, 1e-3}), {2}).verdict));
  EXPECT_FALSE(passed(judge_orders(doubling({1e12, 1e8, 1e4, 1e-3, 1e-3}), {2}).verdict));
}

TEST(FalsePass, AFloorOfEitherSignIsSeenOnceItIsAThirdOfTheError) {
  for (const double order : {1.0, 2.0, 3.0, 4.0}) {
    for (int i = 0; i < 2083; ++i) {
      const double floor = 1e-10 * std::pow(1.01, i);  // up to 0.1
      for (const double sign : {1.0, -1.0}) {
        const auto levels =
            following([&](double h) { return std::pow(h, order) + sign * floor; }, 4);
        // Past the point where the two cancel, a norm may equal the true error by chance. At a
        // high order, the levels before give no warning of it.
        const bool cancelled = sign < 0 && floor > std::pow(levels.back().h, order);
        if (floor < levels.back().error / 3 || (cancelled && order > 2)) continue;
        const Orders orders = judge_orders(levels, {order});
        EXPECT_FALSE(passed(orders.verdict))
            << order << " " << sign * floor << ": " << orders.reason;
      }
    }
  }
}

TEST(FalsePass, AnOrderThatIsFallingAwayDoesNotPass) {
  // Orders 1.99, 1.96, 1.85: each is within the tolerance, and the next is not.
  const Orders orders = judge_orders(following([](double h) { return h * h + 3.5e-5; }, 4), {2});
  EXPECT_GT(orders.pairwise.back(), 1.8);
  EXPECT_EQ(orders.verdict, Verdict::inconclusive);
  // A fast start hides a first-order term.
  EXPECT_FALSE(passed(
      judge_orders(following([](double h) { return std::pow(h, 4) + 1e-5 * h; }, 4), {2}).verdict));
}

TEST(FalsePass, OneLuckyPairOrLevelsTooCloseDoNotPass) {
  EXPECT_FALSE(passed(judge_orders(doubling({1, 0.5, 0.25, 0.06}), {2}).verdict));
  EXPECT_FALSE(passed(judge_orders({{1, 1}, {1.01, 1.0201}, {1.02, 1.0404}}, {2}).verdict));
}

TEST(FalsePass, NoiseDoesNotLiftAnOrderByOne) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> noise(0.7, 1.3);
  for (int trial = 0; trial < 2000; ++trial) {
    const Orders orders = judge_orders(
        following([&](double h) { return h * h * noise(random); }, 3 + trial % 3), {3});
    ASSERT_FALSE(passed(orders.verdict)) << orders.reason;
  }
}

TEST(Orders, TermsOfHigherOrderDoNotSpoilAPass) {
  for (const double next : {-4.0, -1.0, 1.0, 8.0}) {
    const Orders orders =
        judge_orders(following([&](double h) { return h * h * (1 + next * h); }, 5), {2});
    EXPECT_EQ(orders.verdict, Verdict::pass) << next << ": " << orders.reason;
  }
}

TEST(Orders, ThreeLevelsThatSettleFromAbovePass) {
  EXPECT_EQ(judge_orders(with_orders({2.06, 1.97}), {2}).verdict, Verdict::pass);
  EXPECT_EQ(judge_orders(with_orders({2.25, 2}), {2}).verdict, Verdict::pass);
  // A van Leer code in L1, and a minmod code.
  EXPECT_EQ(judge_orders(with_orders({2.39, 2.34, 2.18}), {2}).verdict, Verdict::pass);
  EXPECT_EQ(judge_orders(with_orders({2.1, 2.34, 2.43}), {2}).verdict, Verdict::pass);
  EXPECT_EQ(judge_orders(with_orders({1.7, 1.87}), {2}).verdict, Verdict::pass);
  EXPECT_EQ(judge_orders(with_orders({2.06, 1.9}), {2}).verdict, Verdict::inconclusive);
  EXPECT_EQ(judge_orders(with_orders({2.4, 1.95}), {2}).verdict, Verdict::inconclusive);
}

TEST(Orders, RefusesLevelsThatMakeNoSense) {
  EXPECT_THAT([] { judge_orders({{0.1, 1, 10}, {0.05, 0.3, 20}, {0.1, 1, 10}}); },
              ::testing::ThrowsMessage<InputError>(HasSubstr("10 cells is repeated")));
  EXPECT_THROW(judge_orders({}), InputError);
  EXPECT_THROW(judge_orders({{0, 1}, {1, 1}}), InputError);
  EXPECT_THROW(judge_orders({{NAN, 1}, {1, 1}}), InputError);
  EXPECT_THROW(judge_orders(doubling({1, -0.25})), InputError);
  EXPECT_THROW(judge_orders(doubling({1, 0.25}), {NAN}), InputError);
  EXPECT_THROW(judge_orders(doubling({1, 0.25}), {2, 5}), InputError);
}

TEST(Orders, NothingMeasuredIsNoPass) {
  EXPECT_EQ(worst({}), Verdict::inconclusive);
  EXPECT_EQ(worst(std::vector{Verdict::exact, Verdict::fail, Verdict::inconclusive}),
            Verdict::fail);
}

}  // namespace
}  // namespace radverify
