// The rules that turn measured orders into a verdict. docs/verdicts.md states them.
#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "radverify/orders.hpp"

namespace radverify {

struct Finding {
  Behaviour behaviour;
  Verdict verdict;
  std::string reason;
};

/// The first `above` levels lie above round-off, and their order is steady from `steady_from` on.
/// All errors are finite.
Finding find_behaviour(const Orders& orders, const OrderCriteria& criteria, std::size_t above,
                       std::size_t steady_from);

/// The verdict on a whole: the worst of its parts, and `inconclusive` if there are none.
Verdict worst(std::span<const Verdict> verdicts);

/// "32 cells" or "h = 0.01".
std::string describe(const Level& level);

}  // namespace radverify
