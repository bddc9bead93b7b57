#include "radverify/problem.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace radverify {

Coefficient::Coefficient(double value)
    : evaluate([value](std::span<const double>, double, std::span<const double>,
                       std::span<double> values) { std::ranges::fill(values, value); }),
      constant(value),
      same_at([](double, double) { return true; }) {}

Coefficient Coefficient::of_temperature(std::function<double(double, double, double)> function) {
  Coefficient coefficient;
  coefficient.evaluate = [function = std::move(function)](std::span<const double> x, double t,
                                                          std::span<const double> temperature,
                                                          std::span<double> values) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      values[i] = function(x[i], t, temperature.empty() ? 0 : temperature[i]);
    }
  };
  coefficient.constant.reset();
  coefficient.varies_with_temperature = true;
  coefficient.same_at = std::equal_to<>();
  return coefficient;
}

Coefficient Coefficient::of_x_and_t(std::function<double(double, double)> function) {
  Coefficient coefficient = of_temperature(
      [function = std::move(function)](double x, double t, double) { return function(x, t); });
  coefficient.varies_with_temperature = false;
  return coefficient;
}

Coefficient Coefficient::of_x(std::function<double(double)> function) {
  Coefficient coefficient =
      of_x_and_t([function = std::move(function)](double x, double) { return function(x); });
  coefficient.same_at = [](double, double) { return true; };
  return coefficient;
}

double Coefficient::operator()(double x, double t, double temperature) const {
  if (constant) return *constant;
  double value = 0;
  evaluate({&x, 1}, t, {&temperature, 1}, {&value, 1});
  return value;
}

double Material::energy(double temperature) const {
  return heat_capacity * std::pow(temperature, exponent + 1) / (exponent + 1);
}

double Material::temperature(double energy) const {
  const double power = std::max(energy, 0.0) * (exponent + 1) / heat_capacity;
  if (exponent == 0) return power;
  return exponent == 3 ? std::sqrt(std::sqrt(power)) : std::pow(power, 1 / (exponent + 1));
}

double horizon(const Problem& problem) {
  const double last = problem.times.back();
  return last == steady_time ? (problem.x_right - problem.x_left) / problem.c : last;
}

double m1_distribution(double f, double mu) {
  const double gamma = -3 * f / (2 + std::sqrt(4 - 3 * f * f));
  return 1.5 * std::pow((1 - gamma) * (1 + gamma), 3) / (3 + gamma * gamma) /
         std::pow(1 + gamma * mu, 4);
}

}  // namespace radverify
