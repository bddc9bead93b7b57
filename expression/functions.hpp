// The functions of the formula language: the operations, and those that are made of them.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "expression/expression.hpp"

namespace radverify {

struct FormulaFunction {
  std::size_t arity = 1;
  bool takes_more = false;
  std::function<Expression(const std::vector<Expression>& arguments)> build;
};

const std::map<std::string, FormulaFunction, std::less<>>& formula_functions();

}  // namespace radverify
