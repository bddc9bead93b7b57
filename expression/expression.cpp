#include "expression/expression.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "expression/operations.hpp"

namespace radverify {

struct Expression::Node {
  Operation operation = Operation::constant;
  double value = 0;
  unsigned variables = 0;  ///< a bit for each
  int depth = 0;
  std::vector<Expression> operands;
};

namespace {

unsigned bit_of(Variable variable) {
  return 1U << static_cast<unsigned>(variable);
}

std::optional<Expression> folded_constant(Operation operation, std::span<const Expression> in) {
  std::array<double, 3> values{};
  for (std::size_t i = 0; i < in.size(); ++i) {
    if (!in[i].constant()) return std::nullopt;
    values[i] = *in[i].constant();
  }
  return traits(operation).evaluate(values[0], values[1], values[2]);
}

/// The result, where it needs no new operation of this kind.
std::optional<Expression> simplified(Operation operation, std::span<const Expression> in) {
  if (auto value = folded_constant(operation, in)) return value;
  const auto is = [&](int i, double value) { return in[i].constant() == value; };
  switch (operation) {
    case Operation::add:
      if (is(0, 0) || is(1, 0)) return in[is(0, 0) ? 1 : 0];
      break;
    case Operation::subtract:
      if (is(1, 0)) return in[0];
      if (is(0, 0)) return -in[1];
      break;
    case Operation::multiply:
      if (is(0, 0) || is(1, 0)) return 0;
      if (is(0, 1) || is(1, 1)) return in[is(0, 1) ? 1 : 0];
      if (is(0, -1) || is(1, -1)) return -in[is(0, -1) ? 1 : 0];
      break;
    case Operation::divide:
      if (is(0, 0) || is(1, 1)) return in[0];
      break;
    case Operation::power:
      if (is(1, 0)) return 1;
      if (is(1, 1)) return in[0];
      break;
    case Operation::negate:
      if (in[0].operation() == Operation::negate) return in[0].operands()[0];
      break;
    case Operation::where:
      if (in[0].constant()) return in[is(0, 0) ? 2 : 1];
      if (in[1].constant() && in[1].constant() == in[2].constant()) return in[1];
      break;
    default:
      break;
  }
  return std::nullopt;
}

/// The derivative of `f` from those of its operands, `d`.
Expression chain_rule(const Expression& f, std::span<const Expression> d) {
  const std::span<const Expression> u = f.operands();
  switch (f.operation()) {
    case Operation::variable:
      return 1;
    case Operation::add:
      return d[0] + d[1];
    case Operation::subtract:
      return d[0] - d[1];
    case Operation::multiply:
      return d[0] * u[1] + u[0] * d[1];
    case Operation::divide:
      return (d[0] - f * d[1]) / u[1];
    case Operation::power:
      return u[1] * pow(u[0], u[1] - 1) * d[0] +
             f * Expression::apply(Operation::log, {u[0]}) * d[1];
    case Operation::where:
      return where(u[0], d[1], d[2]);
    case Operation::min:
      return where(u[0] < u[1], d[0], d[1]);
    case Operation::max:
      return where(u[1] < u[0], d[0], d[1]);
    case Operation::atan2:
      return (u[1] * d[0] - u[0] * d[1]) / (u[0] * u[0] + u[1] * u[1]);
    default:
      const OperationTraits& function = traits(f.operation());
      return function.is_comparison() ? 0 : function.slope(u[0], f) * d[0];
  }
}

}  // namespace

Expression::Expression(std::shared_ptr<const Node> node) : node_(std::move(node)) {}

Expression::Expression(double constant) : node_(std::make_shared<Node>(Node{.value = constant})) {}

Expression::Expression(Variable variable)
    : node_(std::make_shared<Node>(
          Node{.operation = Operation::variable, .variables = bit_of(variable)})) {}

Expression Expression::apply(Operation operation, std::vector<Expression> operands) {
  if (auto result = simplified(operation, operands)) return *std::move(result);
  Node node{.operation = operation, .operands = std::move(operands)};
  for (const Expression& operand : node.operands) {
    node.variables |= operand.node_->variables;
    node.depth = std::max(node.depth, operand.depth() + 1);
  }
  return Expression(std::make_shared<const Node>(std::move(node)));
}

Operation Expression::operation() const {
  return node_->operation;
}

std::span<const Expression> Expression::operands() const {
  return node_->operands;
}

std::optional<double> Expression::constant() const {
  if (operation() != Operation::constant) return std::nullopt;
  return node_->value;
}

std::optional<Variable> Expression::variable() const {
  if (operation() != Operation::variable) return std::nullopt;
  return static_cast<Variable>(std::countr_zero(node_->variables));
}

bool Expression::depends_on(Variable variable) const {
  return (node_->variables & bit_of(variable)) != 0;
}

int Expression::depth() const {
  return node_->depth;
}

Tape::Tape(std::span<const Expression> formulas) {
  std::unordered_map<const void*, int> step_of;
  std::map<std::tuple<Operation, std::uint64_t, std::vector<int>>, int> by_content;
  std::vector<const Expression*> pending;
  for (const Expression& formula : formulas) {
    for (pending.push_back(&formula); !pending.empty();) {
      const Expression& node = *pending.back();
      const auto unseen = std::ranges::find_if(
          node.operands(), [&](const Expression& e) { return !step_of.contains(e.identity()); });
      if (unseen != node.operands().end()) {
        pending.push_back(&*unseen);
        continue;
      }
      pending.pop_back();
      std::vector<int> operands;
      for (const Expression& e : node.operands()) operands.push_back(step_of[e.identity()]);
      const auto leaf = node.variable() ? static_cast<std::uint64_t>(*node.variable())
                                        : std::bit_cast<std::uint64_t>(node.constant().value_or(0));
      const auto [entry, is_new] = by_content.try_emplace({node.operation(), leaf, operands},
                                                          static_cast<int>(steps.size()));
      if (is_new) steps.push_back({node, std::move(operands)});
      step_of[node.identity()] = entry->second;
    }
    outputs.push_back(step_of[formula.identity()]);
  }
}

Expression fold(const Expression& formula,
                const std::function<Expression(const Expression&, std::vector<Expression>)>& rule) {
  const Tape tape(formula);
  std::vector<Expression> images;
  images.reserve(tape.steps.size());
  for (const Tape::Step& step : tape.steps) {
    std::vector<Expression> operands;
    operands.reserve(step.operands.size());
    for (const int operand : step.operands) operands.push_back(images[operand]);
    images.push_back(rule(step.expression, std::move(operands)));
  }
  return images[tape.outputs[0]];
}

Expression rebuild(const Expression& original, std::vector<Expression> operands) {
  return operands.empty() ? original : Expression::apply(original.operation(), std::move(operands));
}

Expression substitute(const Expression& formula, Variable variable, const Expression& value) {
  if (!formula.depends_on(variable)) return formula;
  return fold(formula, [&](const Expression& node, std::vector<Expression> operands) {
    return node.variable() == variable ? value : rebuild(node, std::move(operands));
  });
}

Expression derivative(const Expression& formula, Variable variable) {
  return fold(formula, [&](const Expression& node, const std::vector<Expression>& slopes) {
    return node.depends_on(variable) ? chain_rule(node, slopes) : 0;
  });
}

}  // namespace radverify
