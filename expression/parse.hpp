// The formula language, described in docs/formulas.md.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>

#include "expression/expression.hpp"

namespace radverify {

/// The names that a formula may use, beside pi and the functions.
using Scope = std::map<std::string, Expression, std::less<>>;

inline constexpr std::size_t max_formula_length = 50'000;
/// Brackets, calls, signs and exponents inside one another.
inline constexpr int max_formula_nesting = 200;
/// Operations that each need the result of the one before.
inline constexpr int max_formula_depth = 1000;

/// Throws InputError: "column 7: unknown name 'y'", then the formula with a mark under the place.
Expression parse_formula(std::string_view text, const Scope& scope,
                         std::size_t max_length = max_formula_length);

/// Whether `name` is spelled as a name, and is neither pi nor a function.
bool is_free_name(std::string_view name);

}  // namespace radverify
