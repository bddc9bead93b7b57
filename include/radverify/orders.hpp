// From errors on a series of meshes to an order of convergence and a verdict.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace radverify {

struct Level {
  double h = 0;  ///< cell width or time step, in any unit
  double error = 0;
  int cells = 0;  ///< for reports; 0 if not known
};

enum class Verdict {
  pass,
  exact,  ///< the errors are round-off
  fail,
  inconclusive,  ///< these levels cannot tell; never a pass
};

/// What the errors do as the mesh is refined.
enum class Behaviour {
  asymptotic,    ///< they fall at a steady order
  coarse_start,  ///< the first levels, or all, are too coarse to show the order
  round_off,     ///< they reach round-off
  stagnation,    ///< they level off above round-off
  oscillation,   ///< they fall and rise by turns
  divergence,    ///< they grow, or are not finite
  unsettled,     ///< too few levels, or an order that still moves
};

struct OrderCriteria {
  /// Without it, any steady order of convergence passes.
  std::optional<double> expected;
  /// How far below `expected` the order may lie.
  double tolerance = 0.2;
  /// Errors up to this are round-off: about 1e-12 of the solution's size.
  double round_off = 0;
};

/// Orders that the levels do not give are NaN.
struct Orders {
  static constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

  std::vector<Level> levels;     ///< from coarse to fine
  std::vector<double> pairwise;  ///< entry i is the order between levels i and i + 1
  /// The least-squares order of the finest levels above round-off: three, and as many more as
  /// agree.
  double observed = unknown;
  /// The largest distance from `observed` of a pairwise order of those levels.
  double uncertainty = unknown;
  /// The least-squares order of all levels above round-off, and its standard error.
  double least_squares = unknown;
  double standard_error = unknown;
  Behaviour behaviour = Behaviour::unsettled;
  Verdict verdict = Verdict::inconclusive;
  std::string reason;  ///< the verdict in a sentence
};

/// Judges levels given in any order, with any refinement ratios. An error that is not finite fails.
/// Throws InputError for no levels, a repeated or non-positive h, or a negative error.
Orders judge_orders(std::vector<Level> levels, const OrderCriteria& criteria = {});

/// True for `pass` and `exact`.
bool passed(Verdict verdict);

std::string_view name_of(Verdict verdict);
std::string_view name_of(Behaviour behaviour);

}  // namespace radverify
