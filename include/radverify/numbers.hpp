// The number types that a closure is evaluated in, beside double. A closure that is a template
// over its number type, and uses the functions below unqualified, serves all three.
#pragma once

#include <cmath>
#include <string>
#include <utility>

namespace radverify {

using std::abs;
using std::exp;
using std::log;
using std::pow;
using std::sqrt;
using std::tanh;

/// `condition ? a : b`, where the condition is a comparison `x < y` of two numbers.
inline double where(bool condition, double a, double b) {
  return condition ? a : b;
}

/// A value and its derivative along one direction.
struct Dual {
  double value = 0;
  double slope = 0;

  Dual(double constant = 0, double derivative = 0) : value(constant), slope(derivative) {}

  friend Dual operator-(Dual a) { return {-a.value, -a.slope}; }
  friend Dual operator+(Dual a, Dual b) { return {a.value + b.value, a.slope + b.slope}; }
  friend Dual operator-(Dual a, Dual b) { return {a.value - b.value, a.slope - b.slope}; }
  friend Dual operator*(Dual a, Dual b) {
    return {a.value * b.value, a.slope * b.value + a.value * b.slope};
  }
  friend Dual operator/(Dual a, Dual b) {
    const double ratio = a.value / b.value;
    return {ratio, (a.slope - ratio * b.slope) / b.value};
  }
  friend bool operator<(Dual a, Dual b) { return a.value < b.value; }
  friend Dual where(bool condition, Dual a, Dual b) {
    return {condition ? a.value : b.value, condition ? a.slope : b.slope};
  }
  friend Dual abs(Dual a) { return where(a.value < 0, -a, a); }
  friend Dual sqrt(Dual a) {
    const double root = std::sqrt(a.value);
    return {root, a.slope / (2 * root)};
  }
  friend Dual exp(Dual a) { return Dual(1, a.slope) * std::exp(a.value); }
  friend Dual log(Dual a) { return {std::log(a.value), a.slope / a.value}; }
  friend Dual tanh(Dual a) {
    const double t = std::tanh(a.value);
    return {t, a.slope * (1 - t * t)};
  }
  friend Dual pow(Dual a, double p) {
    return {std::pow(a.value, p), a.slope * p * std::pow(a.value, p - 1)};
  }
};

/// Arithmetic that writes itself down, in the formula language of case files.
struct Symbol {
  std::string text;

  Symbol(double constant = 0);
  explicit Symbol(std::string formula) : text(std::move(formula)) {}

  friend Symbol operator-(const Symbol& a) { return Symbol("(-" + a.text + ")"); }
  friend Symbol operator+(const Symbol& a, const Symbol& b) { return a.infix("+", b); }
  friend Symbol operator-(const Symbol& a, const Symbol& b) { return a.infix("-", b); }
  friend Symbol operator*(const Symbol& a, const Symbol& b) { return a.infix("*", b); }
  friend Symbol operator/(const Symbol& a, const Symbol& b) { return a.infix("/", b); }
  friend Symbol operator<(const Symbol& a, const Symbol& b) { return a.infix("<", b); }
  friend Symbol pow(const Symbol& a, double p) { return a.infix("^", p); }
  friend Symbol abs(const Symbol& a) { return Symbol("abs(" + a.text + ")"); }
  friend Symbol sqrt(const Symbol& a) { return Symbol("sqrt(" + a.text + ")"); }
  friend Symbol exp(const Symbol& a) { return Symbol("exp(" + a.text + ")"); }
  friend Symbol log(const Symbol& a) { return Symbol("log(" + a.text + ")"); }
  friend Symbol tanh(const Symbol& a) { return Symbol("tanh(" + a.text + ")"); }
  friend Symbol where(const Symbol& condition, const Symbol& a, const Symbol& b) {
    return Symbol("where(" + condition.text + "," + a.text + "," + b.text + ")");
  }

 private:
  [[nodiscard]] Symbol infix(const char* sign, const Symbol& other) const {
    return Symbol("(" + text + sign + other.text + ")");
  }
};

}  // namespace radverify
