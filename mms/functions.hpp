// The functions that another code needs of a manufactured solution: its fields, medium and forcing.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "mms/equations.hpp"

namespace radverify {

/// Of x and t, and perhaps of mu or T.
struct NamedFormula {
  std::string name;
  Expression formula;
  std::optional<Variable> third;
};

/// For a closure with no closed form they lack its last flux.
std::vector<NamedFormula> named_formulas(const ExactEquations& equations);

struct ExactFunction {
  std::string name;
  std::optional<Variable> third;
  /// Point by point. `third` is empty for a function that has no such argument.
  std::function<std::vector<double>(std::span<const double> x, std::span<const double> t,
                                    std::span<const double> third)>
      evaluate;
};

struct ExactFunctions {
  std::string model;
  std::vector<ExactFunction> functions;
  bool closed_form = true;  ///< or else the last flux comes from an iteration
  std::vector<std::string> unexercised;
};

/// The same, to be called, and whole for every model. Throws InputError as `manufacture` does.
ExactFunctions exact_functions(const Case& solution, std::string_view model);

}  // namespace radverify
