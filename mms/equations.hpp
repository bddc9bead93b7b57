// A model's equations, evaluated on an exact solution. What is left over is the forcing.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "input/case.hpp"
#include "mms/last_flux.hpp"
#include "solver/common/basis.hpp"

namespace radverify {

/// Formulas in x and t, with the exact temperature in place of T.
struct ExactEquations {
  /// Throws InputError for an unknown model, or a case that is no manufactured solution.
  ExactEquations(const Case& exact_case, std::string_view model_name);

  const Case& solution;
  std::string model;
  std::shared_ptr<const Closure> closure;  ///< null for a kinetic model
  Quadrature ordinates;                    ///< of a kinetic model
  Expression distribution;                 ///< psi / c, in mu too

  std::vector<Expression> moments;  ///< 0..N; 0 and 1 for a kinetic model
  Expression temperature;
  Expression sigma_a;
  Expression sigma_s;
  Expression source;
  Surroundings<Expression> surroundings;
  /// The flux of moment N over c. Absent for a closure that has no closed form.
  std::optional<Expression> closed_flux;

  [[nodiscard]] int order() const { return static_cast<int>(moments.size()) - 1; }
  [[nodiscard]] double domain_width() const;
  /// 0 in a slab. In a sphere, `term` over the radius, and at the centre the limit of that.
  [[nodiscard]] Expression over_radius(const Expression& term) const;
  /// F.
  [[nodiscard]] Expression energy_flux() const;
  /// The flux of moment l over c. For l = N it is 0 without `closed_flux`.
  [[nodiscard]] Expression flux(int l) const;
  /// Added to d(moment l)/dt; for l = N it lacks the flux if `flux` does.
  [[nodiscard]] Expression moment_forcing(int l) const;
  /// Added to d(psi / c)/dt.
  [[nodiscard]] Expression distribution_forcing() const;
  /// Added to de/dt.
  [[nodiscard]] Expression material_forcing() const;
  /// "case.toml:12: exact.E", or the same for psi.
  [[nodiscard]] const std::string& origin() const;
};

/// The closure's formulas at these moments.
Closing<Expression> closing_formulas(const Closure& closure, std::span<const Expression> moments);

/// `term` over the radius r. Its slope is lost at the centre, where no forcing needs it.
Dual over_radius(const Dual& term, double r, double domain_width);

/// The last flux on the exact solution by Closure::at; its slopes are derivatives in x.
class LastFluxSampler {
 public:
  explicit LastFluxSampler(const ExactEquations& equations);
  std::vector<LastFlux<Dual>> operator()(std::span<const double> x, double t) const;

 private:
  std::shared_ptr<const Closure> closure_;
  double domain_width_;
  bool sphere_;
  /// Value and slope of the moments; if perturbed, then of their gradients, the gain and sigma_t.
  std::vector<Coefficient> inputs_;
};

}  // namespace radverify
