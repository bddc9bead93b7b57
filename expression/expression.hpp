// Formulas in x, y, z, t, T and mu as immutable graphs. Operations fold constants and drop zeros
// and ones, and no algorithm on a graph recurses.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace radverify {

enum class Variable : std::uint8_t { x, t, temperature, mu, y, z };

inline constexpr std::array space_variables{Variable::x, Variable::y, Variable::z};

/// Described, in this order, by the table in operations.cpp.
enum class Operation : std::uint8_t {
  // clang-format off
  constant, variable,
  add, subtract, multiply, divide, power, negate,
  less, less_equal, equal, not_equal, where,
  min, max, atan2, abs, floor, sqrt, exp, log, sin, cos, tan, asin, acos, atan,
  sinh, cosh, tanh, asinh, acosh, atanh, erf, erfc,
  // clang-format on
};

class Expression {
 public:
  Expression(double constant = 0);
  Expression(Variable variable);
  static Expression apply(Operation operation, std::vector<Expression> operands);

  [[nodiscard]] Operation operation() const;
  [[nodiscard]] std::span<const Expression> operands() const;
  [[nodiscard]] std::optional<double> constant() const;
  [[nodiscard]] std::optional<Variable> variable() const;
  [[nodiscard]] bool depends_on(Variable variable) const;
  /// The length of the longest chain of operations.
  [[nodiscard]] int depth() const;
  /// The same for copies of one expression, and for nothing else that is alive.
  [[nodiscard]] const void* identity() const { return node_.get(); }

  friend Expression operator-(const Expression& a) { return apply(Operation::negate, {a}); }
  friend Expression operator+(const Expression& a, const Expression& b) {
    return apply(Operation::add, {a, b});
  }
  friend Expression operator-(const Expression& a, const Expression& b) {
    return apply(Operation::subtract, {a, b});
  }
  friend Expression operator*(const Expression& a, const Expression& b) {
    return apply(Operation::multiply, {a, b});
  }
  friend Expression operator/(const Expression& a, const Expression& b) {
    return apply(Operation::divide, {a, b});
  }
  friend Expression operator<(const Expression& a, const Expression& b) {
    return apply(Operation::less, {a, b});
  }
  friend Expression pow(const Expression& a, const Expression& b) {
    return apply(Operation::power, {a, b});
  }
  friend Expression abs(const Expression& a) { return apply(Operation::abs, {a}); }
  friend Expression sqrt(const Expression& a) { return apply(Operation::sqrt, {a}); }
  friend Expression log(const Expression& a) { return apply(Operation::log, {a}); }
  /// A true select: a NaN in the branch that is not taken does no harm.
  friend Expression where(const Expression& condition, const Expression& a, const Expression& b) {
    return apply(Operation::where, {condition, a, b});
  }

 private:
  struct Node;
  explicit Expression(std::shared_ptr<const Node> node);
  std::shared_ptr<const Node> node_;
};

/// The distinct subexpressions of some formulas, each after its operands.
struct Tape {
  struct Step {
    Expression expression;
    std::vector<int> operands;  ///< indices of earlier steps
  };
  std::vector<Step> steps;
  std::vector<int> outputs;  ///< the step of each formula

  explicit Tape(std::span<const Expression> formulas);
  explicit Tape(const Expression& formula) : Tape({&formula, 1}) {}
};

/// Maps each distinct subexpression, operands first. `rule` gets it and its operands' images.
Expression fold(
    const Expression& formula,
    const std::function<Expression(const Expression&, std::vector<Expression> images)>& rule);

/// `original` with other operands.
Expression rebuild(const Expression& original, std::vector<Expression> operands);

Expression substitute(const Expression& formula, Variable variable, const Expression& value);

/// The exact partial derivative, away from jumps and kinks.
Expression derivative(const Expression& formula, Variable variable);

}  // namespace radverify
