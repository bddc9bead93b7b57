// The rates in docs/verdicts.md: seeded tables a h^p + b h^q + floor, with scatter.
#include <gtest/gtest.h>

#include <cmath>
#include <iostream>
#include <random>

#include "convergence/orders/rounding.hpp"
#include "radverify/orders.hpp"

namespace radverify {
namespace {

enum class Flaw { none, low_order, low_term, floor };

/// Draws from the generator's own bits, which are the same in every standard library.
class SeededTables {
 public:
  struct Drawn {
    double order;
    std::vector<Level> levels;
  };

  SeededTables(double scatter, double steepest) : scatter_(scatter), steepest_(steepest) {}

  Drawn draw(Flaw flaw) {
    const double p = std::floor(between(1, 5));
    const int count = static_cast<int>(between(3, 7));
    // At the coarsest level, h = 1, the term of higher order is up to `steepest` times the leading
    // one.
    const double q = p + std::floor(between(1, 3));
    const double b = between(-0.4, steepest_);
    const double loss = p > 1 && between(0, 1) < 0.5 ? 1 : 0.5;
    // A flaw is half to fifty times the right error of the finest level.
    const double finest = std::exp2(1 - count);
    const double size =
        0.5 * std::pow(100, between(0, 1)) * (std::pow(finest, p) + b * std::pow(finest, q));
    Drawn table{p};
    for (int i = 0; i < count; ++i) {
      const double h = std::exp2(-i);
      double error = std::pow(h, flaw == Flaw::low_order ? p - loss : p) + b * std::pow(h, q);
      if (flaw == Flaw::low_term) error += size * std::pow(h / finest, p > 1 ? p - 1 : 0.25);
      if (flaw == Flaw::floor) error += size;
      table.levels.push_back({h, error * (1 + between(-scatter_, scatter_))});
    }
    return table;
  }

 private:
  double between(double low, double high) {
    return std::lerp(low, high, std::ldexp(static_cast<double>(bits_()), -32));
  }

  std::mt19937 bits_{13};
  double scatter_;
  double steepest_;
};

double share_that_passes(Flaw flaw, double scatter, bool expect, double steepest = 1) {
  constexpr int count = 10'000;
  SeededTables tables(scatter, steepest);
  int passes = 0;
  for (int i = 0; i < count; ++i) {
    const auto [order, levels] = tables.draw(flaw);
    const OrderCriteria criteria{expect ? std::optional(order) : std::nullopt};
    passes += passed(judge_orders(levels, criteria).verdict) ? 1 : 0;
  }
  std::cout << "flaw " << static_cast<int>(flaw) << ", scatter " << scatter << ", b up to "
            << steepest << (expect ? ", order expected: " : ": ") << 100.0 * passes / count
            << "% pass\n";
  return 1.0 * passes / count;
}

TEST(Calibration, RightTablesPassAndWrongOnesDoNot) {
  struct Family {
    double scatter, steepest, least_right;
  };
  // In the last, three levels are often too coarse to show the order.
  for (const auto [scatter, steepest, least_right] :
       {Family{0, 1, 0.95}, Family{0.03, 1, 0.95}, Family{0.03, 2, 0.9}}) {
    EXPECT_GE(share_that_passes(Flaw::none, scatter, true, steepest), least_right);
    double wrong = 0;
    for (const Flaw flaw : {Flaw::low_order, Flaw::low_term, Flaw::floor}) {
      wrong += share_that_passes(flaw, scatter, true, steepest) / 3;
    }
    EXPECT_LE(wrong, 0.001);
  }
}

TEST(Calibration, WithNothingExpectedAFloorSeldomHides) {
  // On three levels, a floor and a negative term of higher order can feign a steady order.
  EXPECT_LE(share_that_passes(Flaw::floor, 0, false), 0.01);
  EXPECT_LE(share_that_passes(Flaw::floor, 0.03, false), 0.02);
  EXPECT_GE(share_that_passes(Flaw::none, 0, false), 0.9);
  EXPECT_GE(share_that_passes(Flaw::none, 0.03, false), 0.9);
}

std::vector<Level> power_and_floor(double order, double share, int count, double ratio = 2) {
  std::vector<Level> levels;
  for (int i = 0; i < count; ++i) {
    const double h = std::pow(ratio, i);
    levels.push_back({h, (1 - share) * std::pow(h, order) + share});
  }
  return levels;
}

TEST(FalsePass, AFloorIsSeenAtAnyOrderAndRatio) {
  for (const double order : {0.5, 1.0, 2.0, 4.0}) {
    for (const double ratio : {1.3, 2.0, 3.0}) {
      for (int count = 3; count < 7; ++count) {
        for (int percent = count > 3 ? 7 : 30; percent < 100; percent += 3) {
          const double share = percent / 100.0;
          const std::vector<Level> levels = power_and_floor(order, share, count, ratio);
          EXPECT_FALSE(passed(judge_orders(levels).verdict)) << order << " " << share;
          EXPECT_FALSE(passed(judge_orders(levels, {order}).verdict)) << order << " " << share;
        }
      }
    }
  }
  // 0.1 + 4 / N
  EXPECT_EQ(judge_orders({{8, 0.3}, {4, 0.2}, {2, 0.15}, {1, 0.125}}).verdict, Verdict::fail);
}

TEST(Rounding, HidesNoFaultAndFailsNoRightCode) {
  for (int i = 0; i < 62; ++i) {
    const double rounding = 1e-3 * std::pow(1.3, i);  // up to 1e4
    const auto verdict = [&](double order, double floor, double share_of_rounding) {
      std::vector<Level> levels = power_and_floor(order, 0, 5);
      for (Level& level : levels) level.error += floor + share_of_rounding * rounding;
      return judge_rounded(levels, std::vector(5, rounding), {2}).orders.verdict;
    };
    for (const double share : {0.0, 0.5, 1.0}) {
      EXPECT_NE(verdict(2, 0, share), Verdict::fail) << rounding;
      if (clear_of_rounding * rounding < 16) {
        EXPECT_EQ(verdict(2, 0, share), Verdict::pass) << rounding;
      }
      EXPECT_FALSE(passed(verdict(1, 0, share))) << rounding;
      EXPECT_FALSE(passed(verdict(2, 0.5 + 2 * rounding, share))) << rounding;
    }
  }
}

TEST(Rounding, ACoarseStartThatRunsIntoItIsNoFailure) {
  // In full these are 3.46e-4, 1.21e-4, 3.64e-5 and 9.88e-6, and pass.
  const std::vector<Level> levels{{8, 3.48e-4}, {4, 1.25e-4}, {2, 3.88e-5}, {1, 1.48e-5}};
  EXPECT_EQ(judge_rounded(levels, std::vector(4, 5e-6), {2}).orders.verdict, Verdict::inconclusive);
}

TEST(Rounding, SaysHowManyDigitsAreMissing) {
  // The finest error would be 1e-6 / 16; twenty times less is 1/160 of the rounding.
  const RoundedOrders result =
      judge_rounded({{4, 1e-6}, {2, 5e-7}, {1, 5e-7}}, std::vector(3, 5e-7), {2});
  EXPECT_EQ(result.orders.verdict, Verdict::inconclusive);
  EXPECT_EQ(result.missing_digits, 3);
}

}  // namespace
}  // namespace radverify
