// What the rules of a verdict look at, and the reasons to distrust an order that is high enough.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>

#include "convergence/orders/verdict.hpp"

namespace radverify {

/// Errors scatter by up to this share about their law, as a kink's place in its cell changes.
inline constexpr double error_scatter = 0.03;

/// The levels above round-off, at least two, and what is asked of them.
struct Evidence {
  std::span<const Level> levels;
  std::span<const double> pairwise;
  double observed;
  std::optional<double> expected;
  double tolerance;

  [[nodiscard]] double last() const { return pairwise.back(); }
  [[nodiscard]] double previous() const { return pairwise[pairwise.size() - 2]; }
  /// The change of order from pair i - 1 to pair i, per halving of h where levels lie closer.
  [[nodiscard]] double change(std::size_t i) const {
    const double halvings = std::log2(levels[i - 1].h / levels[i + 1].h) / 2;
    return (pairwise[i] - pairwise[i - 1]) / std::min(halvings, 1.0);
  }
  [[nodiscard]] double last_change() const { return change(pairwise.size() - 1); }
  /// How far scatter can move the order of the finest pair. A tight tolerance, or a low order,
  /// allows less.
  [[nodiscard]] double blur() const {
    const double ratio = levels[levels.size() - 2].h / levels.back().h;
    return std::min({2 * error_scatter / std::log(ratio), 0.75 * tolerance, target() / 8});
  }
  /// With no expected order, the finest pair is held to the order of the pair before it.
  [[nodiscard]] double target() const { return expected.value_or(previous()); }
  [[nodiscard]] double lowest() const { return target() - tolerance; }
  [[nodiscard]] std::string wanted() const {
    return expected ? fmt::format(", where {:g} is expected", *expected) : "";
  }
};

/// An order within the tolerance can still be on its way to 0. Both need three levels.
std::optional<Finding> judge_floor(const Evidence& e);
/// Or it may not have settled.
std::optional<Finding> find_doubt(const Evidence& e);

}  // namespace radverify
