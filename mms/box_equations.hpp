// A model's equations in two or three dimensions, on an exact solution:
//
//   dE/dt + div F = c sigma_a (a T^4 - E) + source + forcing_E,
//   dF/dt + c^2 div P = -c sigma_t F + forcing_F.
//
// Directions fill the whole sphere in two dimensions too, so the trace of P has a part along z.
#pragma once

#include <array>
#include <memory>
#include <string_view>

#include "input/case.hpp"
#include "solver/closures/closure.hpp"

namespace radverify {

using VectorFormula = std::array<Expression, 3>;
using TensorFormula = std::array<VectorFormula, 3>;

struct BoxEquations {
  /// Throws InputError for a model that has no form in these dimensions.
  BoxEquations(const Case& exact_case, std::string_view model);

  const Case& solution;
  std::shared_ptr<const Closure> closure;
  int dimensions;

  Expression energy;
  VectorFormula flux;  ///< F / c; a diffusion model's own
  Expression temperature;
  Expression sigma_a;
  Expression sigma_s;
  TensorFormula pressure;    ///< with the corrections; 0 for a diffusion model
  TensorFormula convective;  ///< PM1's corrections
  TensorFormula diffusive;
  /// The Eddington tensor has no derivative where F = 0.
  bool kinked_at_rest = false;

  [[nodiscard]] Expression divergence(const VectorFormula& vector) const;
  [[nodiscard]] Expression energy_forcing() const;
  [[nodiscard]] Expression flux_forcing(int axis) const;
  [[nodiscard]] Expression material_forcing() const;

 private:
  void close_by_diffusion();
  void close_by_eddington_factor();
  void close_by_pm1();
  [[nodiscard]] Expression emission() const;
};

/// Checks the solution at sample points, and returns the terms that vanish on it, as noun phrases.
/// Throws InputError, with the place, for one that is not finite, realizable or continuous.
std::vector<std::string> examine(const BoxEquations& equations);

/// The axes along which the solution and its medium are periodic, with their slopes.
std::vector<int> periodic_axes(const BoxEquations& equations);

}  // namespace radverify
