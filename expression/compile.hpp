#pragma once

#include <string>

#include "expression/expression.hpp"
#include "radverify/problem.hpp"

namespace radverify {

/// A formula in x, t and T as a flat program over rows of points. A subexpression is computed once
/// however often it stands; one in t alone once a call; one in x alone once a mesh.
Coefficient compile(const Expression& formula, std::string origin = {});

/// The same formula to round-off, and several times faster on a mesh if it holds travelling waves:
/// sin(a(x) + w t) is written in the sines and cosines of a and of w t. Its zeros move by 1e-16, so
/// it is not for data whose sign matters.
Expression with_waves_split(const Expression& formula);

}  // namespace radverify
