// The grey Bose-Einstein minimum-entropy closure with two moments, in closed form.
#include "solver/closures/eddington_closure.hpp"
#include "solver/closures/m1_coefficients.hpp"

namespace radverify {

Ansatz m1_ansatz(std::span<const double> shape) {
  return {.density = [gamma = shape[0]](double mu) { return std::pow(1 + gamma * mu, -4); }};
}

HalfRange m1_counterflow(double f) {
  const double gamma = m1_gamma(-f);
  const double pressure = (1 - gamma) * (1 - gamma) * (1 - gamma) / (2 * (3 + gamma * gamma));
  return {pressure * (3 + gamma) / 2, pressure};
}

Closure m1_closure() {
  Closure closure = eddington_closure("m1", "minimum Bose-Einstein entropy, two moments", M1());
  closure.ansatz = m1_ansatz;
  closure.counterflow = m1_counterflow;
  return closure;
}

}  // namespace radverify
