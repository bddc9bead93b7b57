#include "mms/box_equations.hpp"

#include <fmt/format.h>

#include <cmath>

#include "mms/equations.hpp"
#include "radverify/errors.hpp"
#include "solver/closures/m1_tensors.hpp"

namespace radverify {
namespace {

/// Below this |F| / (c E), chi is taken for a parabola. The derivative of n n would otherwise
/// divide the round-off of chi by f; both ways are good to 1e-10 here.
constexpr double least_directed_flux = 1e-5;

Expression along(const Expression& formula, int axis) {
  return derivative(formula, space_variables.at(axis));
}

Expression squared(const VectorFormula& v) {
  return v[0] * v[0] + v[1] * v[1] + v[2] * v[2];
}

/// Symmetric, with the rows and columns of the axes that there are.
template <class Entry>
TensorFormula symmetric_tensor(int dimensions, const Entry& entry) {
  TensorFormula tensor;
  for (int i = 0; i < dimensions; ++i) {
    for (int j = i; j < dimensions; ++j) tensor[i][j] = tensor[j][i] = entry(i, j);
  }
  return tensor;
}

}  // namespace

BoxEquations::BoxEquations(const Case& exact_case, std::string_view model)
    : solution(exact_case),
      closure(find_closure(model)),
      dimensions(static_cast<int>(solution.box.size())) {
  const ExactFormulas& exact = *solution.exact;
  energy = exact.energy->expression;
  for (int i = 0; i < dimensions; ++i) flux[i] = exact.flux_components[i] / solution.problem.c;
  if (exact.temperature) temperature = exact.temperature->expression;
  sigma_a = substitute(exact.sigma_a, Variable::temperature, temperature);
  sigma_s = substitute(exact.sigma_s, Variable::temperature, temperature);
  if (closure && closure->order == 0) {
    close_by_diffusion();
  } else if (closure && closure->order == 1 && !closure->perturbed) {
    close_by_eddington_factor();
  } else if (model == "pm1") {
    close_by_pm1();
  } else {
    throw InputError(fmt::format(
        "{}: in {} dimensions the models are p1, diffusion, fld, pm1 and the Eddington factors, "
        "such as m1; not {}",
        solution.source, dimensions, model));
  }
}

void BoxEquations::close_by_diffusion() {
  for (int i = 0; i < dimensions; ++i) flux[i] = -along(energy, i) / (3 * (sigma_a + sigma_s));
  if (closure->control == Control::none) return;
  const Expression limiter = 1 / sqrt(1 + squared(flux) / (energy * energy));
  for (Expression& component : flux) component = limiter * component;
}

/// P = E [(1 - chi) / 2 Id + (3 chi - 1) / (2 f^2) f f].
void BoxEquations::close_by_eddington_factor() {
  const auto chi_at = [&](double f) { return closure->at(std::array{Dual(1), Dual(f, 1)}).flux; };
  const Dual at_rest = chi_at(0);
  kinked_at_rest = std::abs(at_rest.value - 1.0 / 3) > 1e-9 || !(std::abs(at_rest.slope) < 1e-6);
  // An interpolated chi misses a third by 1e-13, which over f^2 would matter.
  const double isotropic = kinked_at_rest ? 1.0 / 3 : at_rest.value;
  VectorFormula f;
  for (int i = 0; i < dimensions; ++i) f[i] = flux[i] / energy;
  const Expression square = squared(f);
  const Expression chi =
      closing_formulas(*closure, std::array<Expression, 2>{1, sqrt(square)}).flux;
  const double bend = chi_at(least_directed_flux).slope / (2 * least_directed_flux);
  const Expression excess = closure->linear
                                ? 0
                                : where(square < least_directed_flux * least_directed_flux, bend,
                                        (chi - isotropic) / square);
  pressure = symmetric_tensor(dimensions, [&](int i, int j) {
    return energy * (kronecker(i, j) * ((1 - isotropic) - excess * square) / 2 +
                     1.5 * excess * (f[i] * f[j]));
  });
}

/// As radverify/tensors.hpp states it.
void BoxEquations::close_by_pm1() {
  const M1Tensors m1(energy, flux);
  const TensorFormula plain =
      symmetric_tensor(dimensions, [&](int i, int j) { return m1.pressure(i, j); });
  // The derivative of M1's pressure along a change of the moments; mu is free to measure it.
  const auto change_along = [&](const Expression& of_energy, const VectorFormula& of_flux) {
    const Expression step = Variable::mu;
    const M1Tensors moved(energy + step * of_energy,
                          VectorFormula{flux[0] + step * of_flux[0], flux[1] + step * of_flux[1],
                                        flux[2] + step * of_flux[2]});
    return symmetric_tensor(dimensions, [&](int i, int j) {
      return substitute(derivative(moved.pressure(i, j), Variable::mu), Variable::mu, 0);
    });
  };
  const TensorFormula with_energy = change_along(1, {0, 0, 0});
  const TensorFormula carried = change_along(
      divergence(flux), {divergence(plain[0]), divergence(plain[1]), divergence(plain[2])});
  const Expression path = 1 / (sigma_a + sigma_s);
  const Expression gain =
      sigma_s * energy + sigma_a * emission() + solution.exact->source / solution.problem.c;
  convective = symmetric_tensor(dimensions, [&](int i, int j) {
    return (kronecker(i, j) / 3 - with_energy[i][j]) * (gain * path);
  });
  diffusive = symmetric_tensor(dimensions, [&](int i, int j) {
    return path * (carried[i][j] - divergence({m1.third_moment(i, j, 0), m1.third_moment(i, j, 1),
                                               m1.third_moment(i, j, 2)}));
  });
  pressure = symmetric_tensor(
      dimensions, [&](int i, int j) { return plain[i][j] + convective[i][j] + diffusive[i][j]; });
}

Expression BoxEquations::divergence(const VectorFormula& vector) const {
  Expression sum;
  for (int i = 0; i < dimensions; ++i) sum = sum + along(vector[i], i);
  return sum;
}

Expression BoxEquations::emission() const {
  return solution.problem.a * pow(temperature, 4);
}

Expression BoxEquations::energy_forcing() const {
  return derivative(energy, Variable::t) - solution.exact->source +
         solution.problem.c * (divergence(flux) + sigma_a * (energy - emission()));
}

Expression BoxEquations::flux_forcing(int axis) const {
  const double c = solution.problem.c;
  return c * (derivative(flux[axis], Variable::t) +
              c * (divergence(pressure[axis]) + (sigma_a + sigma_s) * flux[axis]));
}

Expression BoxEquations::material_forcing() const {
  const Problem& p = solution.problem;
  if (!p.material) return 0;
  return p.material->heat_capacity * pow(temperature, p.material->exponent) *
             derivative(temperature, Variable::t) -
         p.c * sigma_a * (energy - emission());
}

}  // namespace radverify
