// What every part of a run shares: the problem, the closure, the grid, the units and the tallies.
//
// Inside a run c = 1 and energy densities are of order 1: a state holds moments and material energy
// over `energy_unit`, and rates are per unit of c t. Clocks alone stay in the user's time.
#pragma once

#include <cstdint>
#include <string_view>

#include "radverify/solve.hpp"
#include "solver/closures/closure.hpp"
#include "solver/dg/grid.hpp"
#include "solver/state/tallies.hpp"

namespace radverify {

/// Energy densities below this share of the largest are not resolved: the paper's epsilon.
inline constexpr double negligible_share = 1e-10;

/// Entries of a state's last row. The stepper integrates them with the fields.
enum Ledger { ledger_inflow, ledger_emitted, ledger_absorbed };

struct Discretisation {
  Discretisation(const Problem& problem, const Closure& closure, const Settings& settings);

  const Problem& problem;
  const Closure& closure;
  const Settings& settings;
  const Grid grid;
  const int moments;
  /// A power of two, so that scaling adds no round-off.
  const double energy_unit;

  /// The largest mean energy density of the latest state.
  double energy_scale = 1;
  Tallies tallies;

  /// A state holds the modes of each moment, then those of the material energy, then the ledger.
  [[nodiscard]] Rows make_state() const { return grid.rows(ledger_row() + 1); }
  [[nodiscard]] int moment_row(int l) const { return l * grid.modes; }
  [[nodiscard]] int material_row() const { return moment_row(moments); }
  [[nodiscard]] int ledger_row() const { return moment_row(moments + (problem.material ? 1 : 0)); }

  [[nodiscard]] const Boundary& boundary(const End& end) const {
    return end.side == 0 ? problem.left : problem.right;
  }

  /// Whether the equations, with their limiters, are linear in the state.
  [[nodiscard]] bool is_linear() const;

  /// Starts the stretch of time that runs from t to the next switch time.
  void begin_interval(double t);
  /// t, moved just inside the current stretch, so that data are taken from the right side of a
  /// jump.
  [[nodiscard]] double data_time(double t) const { return clamped(t, earliest_, latest_); }

  /// Throws SolverError for a state that went wrong in a cell.
  [[noreturn]] void fail(std::string_view what, int cell, double t) const;

 private:
  double earliest_ = 0;
  double latest_ = 0;
};

}  // namespace radverify
