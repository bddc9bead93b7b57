#include "convergence/orders/richardson.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace radverify {
namespace {

TEST(Richardson, RecoversOrderAndLimitForUnequalRatiosInAnyUnits) {
  for (const double unit : {1e-20, 1.0, 1e20}) {
    const std::array h{0.1, 1 / 15.0, 0.025};
    const auto value = [&](int i) { return unit * (3 - 5 * h.at(i) * h.at(i)); };
    const Extrapolation result =
        extrapolate("q", h, {value(0), value(1), value(2)}, 1e-13 * unit, 2);
    EXPECT_EQ(result.trend, "monotone");
    EXPECT_NEAR(result.order, 2, 1e-9);
    EXPECT_NEAR(result.limit / unit, 3, 1e-11);
    EXPECT_NEAR(result.gci, 1.25 * (3 * unit / value(2) - 1), 1e-11);
  }
}

TEST(Richardson, GivesNoLimitWithoutMonotoneConvergence) {
  const auto trend = [](const std::array<double, 3>& values) {
    const Extrapolation result = extrapolate("q", {4, 2, 1}, values, 1e-12, 2);
    EXPECT_TRUE(std::isnan(result.limit) && std::isnan(result.gci));
    return result.trend;
  };
  EXPECT_EQ(trend({1.1, 0.95, 1.02}), "oscillating");
  EXPECT_EQ(trend({1, 1.1, 1.4}), "diverging");
  EXPECT_EQ(trend({1, 1 + 1e-15, 1}), "round-off");
}

}  // namespace
}  // namespace radverify
