// One operation on a row of points.
#pragma once

#include <cstddef>

#include "expression/expression.hpp"

namespace radverify {

struct RowOperand {
  const double* values = nullptr;
  bool uniform = false;  ///< one value stands for the whole row
};

/// `result` overlaps no operand. At least one operand is not uniform.
void apply_to_row(Operation operation, const RowOperand* operands, std::size_t size,
                  double* result);

}  // namespace radverify
