// A GoogleTest assertion for the order of convergence:
//
//   EXPECT_TRUE(radverify::converges_at_order({{0.1, 4e-2}, {0.05, 1e-2}, {0.025, 2.5e-3}}, 2));
#pragma once

#include <gtest/gtest.h>

#include <cstddef>
#include <utility>
#include <vector>

#include "radverify/orders.hpp"

namespace radverify {

/// Succeeds for the verdicts `pass` and `exact` of judge_orders, and throws where that does.
/// The message gives the reason and every level.
inline testing::AssertionResult converges(std::vector<Level> levels,
                                          const OrderCriteria& criteria) {
  const Orders orders = judge_orders(std::move(levels), criteria);
  testing::AssertionResult result(passed(orders.verdict));
  result << name_of(orders.verdict) << ": " << orders.reason;
  for (std::size_t i = 0; i < orders.levels.size(); ++i) {
    result << "\n  h " << testing::PrintToString(orders.levels[i].h) << ", error "
           << testing::PrintToString(orders.levels[i].error);
    if (i > 0) result << ", order " << testing::PrintToString(orders.pairwise[i - 1]);
  }
  return result;
}

/// The same with the default tolerance of OrderCriteria.
inline testing::AssertionResult converges_at_order(std::vector<Level> levels, double order) {
  return converges(std::move(levels), {.expected = order});
}

}  // namespace radverify
