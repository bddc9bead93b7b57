#pragma once

#include <string>

#include "expression/expression.hpp"
#include "radverify/problem.hpp"

namespace radverify {

/// A formula in x, t and T as a flat program over rows of points. A subexpression is computed once
/// however often it stands; one in t alone once a call; one in x alone once a mesh.
Coefficient compile(const Expression& formula, std::string origin = {});

}  // namespace radverify
