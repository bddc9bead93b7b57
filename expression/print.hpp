#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "expression/expression.hpp"

namespace radverify {

enum class Language { c, fortran, python };

/// The source of a function `name(arguments)` in double precision. Python's takes NumPy arrays
/// too, and Fortran's is elemental.
std::string print_function(const Expression& formula, std::string_view name,
                           std::span<const Variable> arguments, Language language);

/// A whole file: `comments`, a line each, then the printed functions, in Fortran inside `module`.
std::string print_file(std::string_view module, const std::vector<std::string>& comments,
                       const std::vector<std::string>& functions, Language language);

/// The text of a formula in x alone, which parse_formula reads back, with `x_text` in place of x.
std::string print_formula(const Expression& formula, std::string_view x_text);

}  // namespace radverify
