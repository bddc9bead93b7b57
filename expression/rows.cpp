#include "expression/rows.hpp"

#include <cmath>
#include <functional>

#include "expression/operations.hpp"
#include "solver/common/lanes.hpp"

namespace radverify {
namespace {

/// Calls `use` with a function from the point to the operand's value, so that each mix of uniform
/// and varying operands gets a loop of its own, which the compiler can vectorise.
template <class Use>
void with_reader(const RowOperand& operand, Use use) {
  if (operand.uniform) {
    use([value = *operand.values](std::size_t) { return value; });
  } else {
    use([values = operand.values](std::size_t i) { return values[i]; });
  }
}

template <class Function>
void map_one(const RowOperand* in, std::size_t size, double* __restrict out, Function function) {
  const double* a = in[0].values;
  for (std::size_t i = 0; i < size; ++i) out[i] = function(a[i]);
}

template <class Function>
void map_two(const RowOperand* in, std::size_t size, double* __restrict out, Function function) {
  with_reader(in[0], [=](auto a) {
    with_reader(in[1], [=](auto b) {
      for (std::size_t i = 0; i < size; ++i) out[i] = function(a(i), b(i));
    });
  });
}

void map_where(const RowOperand* in, std::size_t size, double* __restrict out) {
  with_reader(in[0], [=](auto condition) {
    with_reader(in[1], [=](auto a) {
      with_reader(in[2], [=](auto b) {
        for (std::size_t i = 0; i < size; ++i) {
          const double if_true = a(i);
          const double if_false = b(i);
          out[i] = condition(i) != 0 ? if_true : if_false;
        }
      });
    });
  });
}

void map_any(Operation operation, const RowOperand* operands, std::size_t size, double* result) {
  switch (operation) {
    case Operation::add:
      return map_two(operands, size, result, std::plus());
    case Operation::subtract:
      return map_two(operands, size, result, std::minus());
    case Operation::multiply:
      return map_two(operands, size, result, std::multiplies());
    case Operation::divide:
      return map_two(operands, size, result, std::divides());
    case Operation::less:
      return map_two(operands, size, result, [](double a, double b) { return a < b ? 1.0 : 0.0; });
    case Operation::negate:
      return map_one(operands, size, result, std::negate());
    case Operation::abs:
      return map_one(operands, size, result, [](double a) { return std::abs(a); });
    case Operation::sqrt:
      return map_one(operands, size, result, [](double a) { return std::sqrt(a); });
    case Operation::where:
      return map_where(operands, size, result);
    default:
      const OperationTraits& f = traits(operation);
      if (f.arity == 1) {
        return map_one(operands, size, result, [&f](double a) { return f.evaluate(a, 0, 0); });
      }
      return map_two(operands, size, result,
                     [&f](double a, double b) { return f.evaluate(a, b, 0); });
  }
}

}  // namespace

// No loop has two operations that could fuse, so all processors give the same bits.
void apply_to_row(Operation operation, const RowOperand* operands, std::size_t size,
                  double* result) {
  vectorised([=] { map_any(operation, operands, size, result); });
}

}  // namespace radverify
