// Where errors are heading, whatever their order.
#pragma once

#include <optional>
#include <span>

#include "radverify/orders.hpp"

namespace radverify {

struct Floor {
  double error = 0;        ///< what would be left at h = 0
  bool confirmed = false;  ///< the levels before the finest lead to the same
};

/// Fits floor + C h^p to the three finest of three or more levels, which run from coarse to fine.
/// Empty if the floor is too small a part of the finest error to tell it from a term of higher
/// order that fades.
std::optional<Floor> find_floor(std::span<const Level> levels);

}  // namespace radverify
