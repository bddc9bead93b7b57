// The functions that another code needs of a manufactured solution: its fields, medium and forcing.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "expression/point_program.hpp"
#include "mms/box_equations.hpp"
#include "mms/equations.hpp"

namespace radverify {

struct NamedFormula {
  std::string name;
  Expression formula;
  std::vector<Variable> arguments;
};

/// For a closure with no closed form they lack its last flux.
std::vector<NamedFormula> named_formulas(const ExactEquations& equations);
std::vector<NamedFormula> named_formulas(const BoxEquations& equations);

struct ExactFunction {
  std::string name;
  std::vector<Variable> arguments;
  /// Each argument has `count` values.
  std::function<std::vector<double>(const Points&, std::size_t count)> evaluate;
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
