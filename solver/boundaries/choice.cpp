#include "solver/boundaries/choice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "radverify/errors.hpp"
#include "solver/common/flux_names.hpp"

namespace radverify {

std::vector<BoundaryFlux> boundary_fluxes_of(const Closure& closure) {
  using enum BoundaryFlux;
  if (closure.order == 0) return {kinetic, marshak};
  if (closure.linear || closure.counterflow) return {kinetic, marshak, riemann, ghost};
  if (closure.order == 1) return {marshak, riemann, ghost};
  return {kinetic, ghost};
}

BoundaryFlux chosen_boundary_flux(const Closure& closure, const Settings& settings) {
  using enum BoundaryFlux;
  const BoundaryFlux flux = settings.boundary_flux;
  if (flux == automatic) {
    if (closure.order == 0) return marshak;
    if (settings.scheme == Scheme::paper) return ghost;
    return closure.linear ? marshak : closure.order == 1 ? riemann : kinetic;
  }
  const std::vector<BoundaryFlux> fluxes = boundary_fluxes_of(closure);
  if (std::ranges::count(fluxes, flux) > 0) return flux;
  const auto name = [](BoundaryFlux each) {
    return boundary_flux_names.at(static_cast<std::size_t>(each));
  };
  std::vector<const char*> names(fluxes.size());
  std::ranges::transform(fluxes, names.begin(), name);
  const char* why = closure.order == 0   ? "it has no waves"
                    : closure.order == 1 ? "it is a formula with no angular distribution"
                                         : "it is nonlinear and has more than two moments";
  throw InputError(fmt::format("{} has no boundary flux '{}', since {}; it has {}", closure.name,
                               name(flux), why, fmt::join(names, ", ")));
}

void require_fitting_boundary_types(const Problem& problem, const Closure& closure) {
  if (closure.order == 0 || (closure.order == 1 && !closure.perturbed)) return;
  if (problem.left.type != BoundaryType::prescribed_energy &&
      problem.right.type != BoundaryType::prescribed_energy)
    return;
  throw InputError(fmt::format(
      "{}: a boundary of type 'energy' is one condition, and {} needs more; it suits diffusion and "
      "unperturbed closures of two moments. Say what comes in with 'isotropic', 'moments' or 'psi'",
      problem.name, closure.name));
}

}  // namespace radverify
