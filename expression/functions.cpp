#include "expression/functions.hpp"

#include <limits>
#include <numbers>
#include <numeric>

#include "expression/operations.hpp"

namespace radverify {
namespace {

using Arguments = const std::vector<Expression>&;

Expression sign_of(const Expression& a) {
  return (0 < a) - (a < 0);
}

/// (1 + p_H(y / width)) / 2, as a polynomial in the distance w to the nearer end of the ramp, so
/// that neither it nor 1 minus it can round to a negative number.
Expression smoothstep(const Expression& y, const Expression& width) {
  const Expression w = Expression::apply(Operation::max, {0.5 - 0.5 * abs(y) / width, 0});
  const Expression tail = pow(w, 5) * (126 + w * (-420 + w * (540 + w * (-315 + w * 70))));
  const Expression sharp = 0.5 + 0.5 * sign_of(y);
  return where(0 < width, where(y < 0, tail, 1 - tail),
               where(width < 0, std::numeric_limits<double>::quiet_NaN(), sharp));
}

FormulaFunction logarithm(double log_of_base) {
  return {1, false,
          [=](Arguments a) { return Expression::apply(Operation::log, a) / log_of_base; }};
}

FormulaFunction extreme(Operation operation) {
  return {2, true, [=](Arguments a) {
            return std::accumulate(a.begin() + 1, a.end(), a[0],
                                   [&](const Expression& so_far, const Expression& next) {
                                     return Expression::apply(operation, {so_far, next});
                                   });
          }};
}

}  // namespace

const std::map<std::string, FormulaFunction, std::less<>>& formula_functions() {
  static const auto functions = [] {
    std::map<std::string, FormulaFunction, std::less<>> all;
    for (const OperationTraits& f : all_operations()) {
      if (!f.is_function()) continue;
      all[std::string(f.name)] = {static_cast<std::size_t>(f.arity), false,
                                  [&f](Arguments a) { return Expression::apply(f.operation, a); }};
    }
    all["min"] = extreme(Operation::min);
    all["max"] = extreme(Operation::max);
    all["ln"] = logarithm(1);
    all["log2"] = logarithm(std::numbers::ln2);
    all["log10"] = logarithm(std::numbers::ln10);
    all["pow"] = {2, false, [](Arguments a) { return pow(a[0], a[1]); }};
    all["sign"] = {1, false, [](Arguments a) { return sign_of(a[0]); }};
    all["cbrt"] = {1, false, [](Arguments a) { return sign_of(a[0]) * pow(abs(a[0]), 1.0 / 3); }};
    all["ceil"] = {1, false,
                   [](Arguments a) { return -Expression::apply(Operation::floor, {-a[0]}); }};
    all["smoothstep"] = {2, false, [](Arguments a) { return smoothstep(a[0], a[1]); }};
    return all;
  }();
  return functions;
}

}  // namespace radverify
