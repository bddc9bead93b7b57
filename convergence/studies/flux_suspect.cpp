#include "convergence/studies/flux_suspect.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <tuple>
#include <utility>
#include <vector>

namespace radverify {
namespace {

/// Relative, in L1, at the worst time.
double error_in_energy(const FluxInquiry& inquiry, const Reference& reference) {
  double worst = 0;
  for (const double error : errors_in_energy(inquiry.finest, inquiry.problem, reference)) {
    worst = std::fmax(worst, error);
  }
  return worst;
}

double distance_in_energy(const Reference& first, const Reference& second) {
  double worst = 0;
  for (std::size_t time = 0; time < first.solution.profiles.size(); ++time) {
    const auto apart = differences(second.solution.profiles[time], first.solution.profiles[time]);
    worst = std::fmax(worst, apart.front().relative(Norm::l1));
  }
  return worst;
}

/// The two finest levels show less than order 1/2, which even a contact has.
bool levels_off(std::span<const MeasuredLevel> levels) {
  std::vector<std::pair<double, double>> rows;
  for (const MeasuredLevel& level : levels) {
    rows.emplace_back(level.h, level.error(Field::energy, Norm::l1));
  }
  std::ranges::sort(rows);
  return rows.size() > 1 &&
         rows[1].second < rows[0].second * std::sqrt(rows[1].first / rows[0].first);
}

}  // namespace

std::optional<Suspicion> suspect_boundary_flux(const FluxInquiry& inquiry) {
  const double error = error_in_energy(inquiry, inquiry.reference);
  // The other fluxes only have to explain a part of the error, so a loose tolerance will do.
  const double tolerance = std::clamp(error / 10, 1e-4, 1e-2);
  double spread = 0;
  double least = error;
  BoundaryFlux best = inquiry.taken;
  for (const BoundaryFlux flux : inquiry.others) {
    try {
      const Reference other = inquiry.reference_with(flux, tolerance);
      // A difference that the two meshes could cause is not the fluxes'.
      const double apart = distance_in_energy(inquiry.reference, other);
      if (apart <= uncertainty_of(other) + uncertainty_of(inquiry.reference)) continue;
      spread = std::fmax(spread, apart);
      const double remaining = error_in_energy(inquiry, other);
      if (remaining < least) std::tie(least, best) = std::pair{remaining, flux};
    } catch (const std::runtime_error&) {
      continue;  // a diagnosis must not cost a verdict
    }
  }
  const bool level = levels_off(inquiry.levels);
  const double share = 1 - least / error;
  // While the mesh's error is still falling, the right flux removes less than most of it.
  if (share >= most_of_the_error || (level && share >= 0.5)) {
    return Suspicion{
        "boundary-flux",
        fmt::format("The boundary flux is the likely cause: the error in E is {:.2g} against the "
                    "{} flux, and {:.2g} with --boundary-flux {}.",
                    error, name_of(inquiry.taken), least, name_of(best)),
        share};
  }
  if (!level || error > spread) return std::nullopt;
  return Suspicion{
      "boundary-flux",
      fmt::format("The boundary flux may be the cause: the error in E levels off at {:.2g}, and "
                  "the fluxes of --boundary-flux differ by up to {:.2g}, though none of them fits.",
                  error, spread)};
}

}  // namespace radverify
