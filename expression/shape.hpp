#pragma once

#include <memory>

#include "expression/expression.hpp"
#include "solver/common/formula_shape.hpp"

namespace radverify {

/// Of a formula in x, t and T. Its derivatives are made when they are first needed.
std::shared_ptr<const FormulaShape> shape_of(const Expression& formula);

}  // namespace radverify
