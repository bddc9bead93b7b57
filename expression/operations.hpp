// What each operation is called, computes and differentiates to.
#pragma once

#include <span>
#include <string_view>

#include "expression/expression.hpp"

namespace radverify {

struct OperationTraits {
  Operation operation;
  /// A function's name, or an operator's sign.
  std::string_view name;
  int arity;
  /// Ignores the arguments past `arity`.
  double (*evaluate)(double a, double b, double c);
  /// For a function of one argument: its derivative at `a`, where it has the value `f`.
  Expression (*slope)(const Expression& a, const Expression& f) = nullptr;

  [[nodiscard]] bool is_function() const { return operation >= Operation::where; }
  [[nodiscard]] bool is_comparison() const {
    return operation >= Operation::less && operation <= Operation::not_equal;
  }
};

std::span<const OperationTraits> all_operations();

inline const OperationTraits& traits(Operation operation) {
  return all_operations()[static_cast<std::size_t>(operation)];
}

}  // namespace radverify
