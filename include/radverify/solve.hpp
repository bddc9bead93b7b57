#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "radverify/problem.hpp"
#include "radverify/solution.hpp"

namespace radverify {

enum class Scheme {
  imex,   ///< implicit in collisions and corrections: the step depends on the mesh alone
  paper,  ///< explicit, as Frank, Hauck and Olbrant give it, with a stable step
};

/// The slope limiter. Realizability and temperature limiters stay on with all of them.
enum class Limiter { automatic, none, components, characteristic };

/// SSP Runge-Kutta methods go with Scheme::paper, semi-implicit BDF methods with Scheme::imex.
enum class Stepper { automatic, ssprk33, ssprk54, sbdf1, sbdf2, sbdf3, sbdf4, sbdf5 };

/// What crosses an open end. It is part of the model: all but `ghost` have one limit, whatever the
/// degree, scheme or limiter, and those limits differ.
enum class BoundaryFlux {
  automatic,  ///< see `boundary_flux_of`
  kinetic,    ///< what the problem's distribution sends in, less what the inside's ansatz sends out
  marshak,    ///< the incoming partial flux is prescribed: c E / 4 + F / 2 for two moments
  riemann,    ///< Godunov's flux with the outside's moments
  ghost,      ///< the scheme's own flux against a ghost state
};

struct Settings {
  int cells = 0;  ///< 0: the problem's own
  int degree = 2;
  Scheme scheme = Scheme::imex;
  Limiter limiter = Limiter::automatic;
  Stepper stepper = Stepper::automatic;
  /// In (0, 1]: multiplies the stable step, to measure the order in time.
  double step_factor = 1;
  /// Called now and then with the share of the run that is done.
  std::function<void(double share)> progress;
  BoundaryFlux boundary_flux = BoundaryFlux::automatic;
};

/// The flux that `solve` uses. `automatic` stands for `ghost` in the paper's scheme. Otherwise it
/// is `marshak` for polynomial closures and diffusion, `riemann` for other closures of two moments,
/// and `kinetic` for the rest. Throws InputError if the model has no such flux.
BoundaryFlux boundary_flux_of(std::string_view model, const Settings& settings = {});

/// Solves the problem with a moment closure: "m1", "pm1", "p7".
/// Throws InputError for bad data or settings, and SolverError if the state goes wrong.
Solution solve(const Problem& problem, std::string_view model, const Settings& settings = {});

}  // namespace radverify
