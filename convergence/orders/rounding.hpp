// The verdict on errors that were taken from numbers printed with few digits.
#pragma once

#include <vector>

#include "radverify/orders.hpp"

namespace radverify {

/// An error this many times its rounding is off by 5% at most, and its order by 0.07.
inline constexpr double clear_of_rounding = 20;

struct RoundedOrders {
  Orders orders;
  /// More digits could decide an inconclusive verdict: so many more.
  int missing_digits = 0;
  bool passes_by_rounding = false;  ///< it would not pass at face value
};

/// As `judge_orders`, where rounding may have moved the error of each level by as much as the entry
/// of `rounding`. Levels that reach it are left out, unless they show a fault all the same.
RoundedOrders judge_rounded(const std::vector<Level>& levels, const std::vector<double>& rounding,
                            const OrderCriteria& criteria);

}  // namespace radverify
