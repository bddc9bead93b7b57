#include "solver/driver/strong_shock.hpp"

#include <cmath>
#include <optional>

#include "solver/closures/closure.hpp"
#include "solver/driver/profile.hpp"

namespace radverify {
namespace {

/// E falls by this factor within so many cells. The error is of third order in a shock's strength.
constexpr double least_shock_ratio = 3;
constexpr int shock_cells = 4;
/// Ahead of a shock E then falls by less than this in as many cells; ahead of a front, by more.
constexpr double plateau_ratio = 1.3;
/// Of the largest E. A dimmer shock does not matter to the norms.
constexpr double least_shock_share = 0.1;
/// In a beam the correction vanishes.
constexpr double least_flux_of_a_beam = 0.9;
/// Of the whole domain at the shock's opacity. In a thicker medium a shock soon dissolves.
constexpr double largest_optical_depth = 3;

bool is_thin(const Discretisation& run, const Profile& profile, int cell) {
  const Problem& problem = run.problem;
  const double x = run.grid.mesh.point(cell, 0);
  const double temperature = profile.sample({&x, 1}).front().temperature;
  const double depth = (problem.sigma_a(x, profile.time, temperature) +
                        problem.sigma_s(x, profile.time, temperature)) *
                       (problem.x_right - problem.x_left);
  return depth >= void_optical_depth && depth <= largest_optical_depth;
}

}  // namespace

bool has_path_dependent_shocks(const Discretisation& run) {
  const bool follows_path = run.closure.level_chords && run.settings.scheme == Scheme::imex &&
                            run.settings.limiter != Limiter::none;
  return has_nonlinear_correction(run.closure) && !follows_path && !run.problem.manufactured;
}

bool has_strong_shock(const Discretisation& run, const Snapshot& snapshot, double t) {
  const double* energy = snapshot.state[0];
  const double* flux = snapshot.state[run.moment_row(1)];
  const auto is_beam = [&](int cell) {
    return !(std::abs(flux[cell]) < least_flux_of_a_beam * energy[cell]);
  };
  std::optional<Profile> profile;  // made only once there is a candidate
  for (int dim = shock_cells; dim + shock_cells < run.grid.cells; ++dim) {
    for (const int direction : {-1, 1}) {
      const int bright = dim - direction * shock_cells;
      const int ahead = dim + direction * shock_cells;
      if (energy[bright] < least_shock_ratio * energy[dim] ||
          energy[bright] < least_shock_share * run.energy_scale ||
          energy[dim] > plateau_ratio * energy[ahead] || is_beam(bright) || is_beam(dim)) {
        continue;
      }
      if (!profile) profile = make_profile(run, snapshot, t);
      if (is_thin(run, *profile, bright) && is_thin(run, *profile, dim)) return true;
    }
  }
  return false;
}

}  // namespace radverify
