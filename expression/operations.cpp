#include "expression/operations.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace radverify {
namespace {

using Op = Operation;
using Ref = const Expression&;

Expression call(Op operation, Ref a) {
  return Expression::apply(operation, {a});
}

Expression erf_slope(Ref a) {
  return 2 * std::numbers::inv_sqrtpi * call(Op::exp, -(a * a));
}

template <double (*function)(double)>
double unary(double a, double /*b*/, double /*c*/) {
  return function(a);
}

// min and max pass a NaN on, so that it is reported instead of hidden.
// clang-format off
constexpr auto operation_table = std::to_array<OperationTraits>({
    {Op::constant, "", 0, nullptr},
    {Op::variable, "", 0, nullptr},
    {Op::add, "+", 2, [](double a, double b, double) { return a + b; }},
    {Op::subtract, "-", 2, [](double a, double b, double) { return a - b; }},
    {Op::multiply, "*", 2, [](double a, double b, double) { return a * b; }},
    {Op::divide, "/", 2, [](double a, double b, double) { return a / b; }},
    {Op::power, "^", 2, [](double a, double b, double) { return std::pow(a, b); }},
    {Op::negate, "-", 1, [](double a, double, double) { return -a; },
     [](Ref, Ref) { return Expression(-1); }},
    {Op::less, "<", 2, [](double a, double b, double) { return a < b ? 1.0 : 0.0; }},
    {Op::less_equal, "<=", 2, [](double a, double b, double) { return a <= b ? 1.0 : 0.0; }},
    {Op::equal, "==", 2, [](double a, double b, double) { return a == b ? 1.0 : 0.0; }},
    {Op::not_equal, "!=", 2, [](double a, double b, double) { return a != b ? 1.0 : 0.0; }},
    {Op::where, "where", 3, [](double a, double b, double c) { return a != 0 ? b : c; }},
    {Op::min, "min", 2, [](double a, double b, double) { return a < b || std::isnan(a) ? a : b; }},
    {Op::max, "max", 2, [](double a, double b, double) { return b < a || std::isnan(a) ? a : b; }},
    {Op::atan2, "atan2", 2, [](double a, double b, double) { return std::atan2(a, b); }},
    {Op::abs, "abs", 1, unary<std::fabs>, [](Ref a, Ref) { return where(a < 0, -1, 1); }},
    {Op::floor, "floor", 1, unary<std::floor>, [](Ref, Ref) { return Expression(0); }},
    {Op::sqrt, "sqrt", 1, unary<std::sqrt>, [](Ref, Ref f) { return 0.5 / f; }},
    {Op::exp, "exp", 1, unary<std::exp>, [](Ref, Ref f) { return f; }},
    {Op::log, "log", 1, unary<std::log>, [](Ref a, Ref) { return 1 / a; }},
    {Op::sin, "sin", 1, unary<std::sin>, [](Ref a, Ref) { return call(Op::cos, a); }},
    {Op::cos, "cos", 1, unary<std::cos>, [](Ref a, Ref) { return -call(Op::sin, a); }},
    {Op::tan, "tan", 1, unary<std::tan>, [](Ref, Ref f) { return 1 + f * f; }},
    {Op::asin, "asin", 1, unary<std::asin>, [](Ref a, Ref) { return 1 / sqrt(1 - a * a); }},
    {Op::acos, "acos", 1, unary<std::acos>, [](Ref a, Ref) { return -1 / sqrt(1 - a * a); }},
    {Op::atan, "atan", 1, unary<std::atan>, [](Ref a, Ref) { return 1 / (1 + a * a); }},
    {Op::sinh, "sinh", 1, unary<std::sinh>, [](Ref a, Ref) { return call(Op::cosh, a); }},
    {Op::cosh, "cosh", 1, unary<std::cosh>, [](Ref a, Ref) { return call(Op::sinh, a); }},
    {Op::tanh, "tanh", 1, unary<std::tanh>, [](Ref, Ref f) { return 1 - f * f; }},
    {Op::asinh, "asinh", 1, unary<std::asinh>, [](Ref a, Ref) { return 1 / sqrt(a * a + 1); }},
    {Op::acosh, "acosh", 1, unary<std::acosh>, [](Ref a, Ref) { return 1 / sqrt(a * a - 1); }},
    {Op::atanh, "atanh", 1, unary<std::atanh>, [](Ref a, Ref) { return 1 / (1 - a * a); }},
    {Op::erf, "erf", 1, unary<std::erf>, [](Ref a, Ref) { return erf_slope(a); }},
    {Op::erfc, "erfc", 1, unary<std::erfc>, [](Ref a, Ref) { return -erf_slope(a); }},
});
// clang-format on

static_assert([] {
  for (std::size_t i = 0; i < operation_table.size(); ++i) {
    if (operation_table[i].operation != static_cast<Op>(i)) return false;
  }
  return operation_table.back().operation == Op::erfc;
}());

}  // namespace

std::span<const OperationTraits> all_operations() {
  return operation_table;
}

}  // namespace radverify
