// The correction of a perturbed closure, as an implicit term of the last moment's equation.
//
// The closure's coefficients and bounds are extrapolated from past steps, like the explicit
// fluxes; the gain and the lower moments are already known at the new time. What remains is one
// controlled diffusion of the last moment.
#pragma once

#include <array>
#include <optional>

#include "solver/imex/collisions.hpp"
#include "solver/imex/diffusion_solver.hpp"
#include "solver/imex/front_guard.hpp"
#include "solver/imex/shock_path.hpp"
#include "solver/system/moment_system.hpp"

namespace radverify {

class Correction {
 public:
  Correction(Discretisation& run, const Medium& medium, MomentSystem& system,
             Collisions& collisions);

  /// Room for what a step leaves to be extrapolated.
  [[nodiscard]] Rows make_record() const {
    return grid_.rows(row(turning_block() + (turns() ? 1 : 0)));
  }
  /// Records the system's coefficients.
  void record_coefficients(Rows& record) const;

  /// Adds the correction's part of the step to the last moment of `state`. `ahead` is the sum of
  /// records that extrapolates to t; `material` is a guess of the material energy at the nodes.
  void apply(Rows& state, const RowSum& ahead, std::span<const Wall> walls, double gamma, double t,
             const double* material);

  /// For steps that have the correction among their unknowns, in this order. The first holds for a
  /// whole step. The second takes the system's coefficients, and the correction before its control.
  void find_fronts(const Rows& state, double gamma, int order);
  void impose(const double* uncontrolled);
  /// Adds its part of the last moment's rate to `rate`, and writes what `uncontrolled` lacks.
  void add_rate(const Rows& state, std::span<const Wall> walls, double t, Rows& rate,
                double* shortfall);

  /// The correction at an end, from the last `apply`.
  [[nodiscard]] double at(const End& end) const {
    return solver_.correction_traces()[end.side * grid_.stride + end.cell];
  }
  /// Its value z^ on the face there.
  [[nodiscard]] double on_face(const End& end) const { return face_corrections_[0][end.face]; }
  /// A row: 1 for a cell in which the correction diffuses the last moment, and 0 for one in which
  /// that moves as a wave.
  [[nodiscard]] const double* diffusive_share() const { return diffusive_[0]; }
  /// A row: 1 for a cell at a shock whose path is followed. Null if none ever is.
  [[nodiscard]] const double* shocked() const { return shock_path_ ? guard_.steep() : nullptr; }
  /// Makes the system's Lax-Friedrichs fluxes agree with the hybrid ones where those hold.
  void couple_faces();

  [[nodiscard]] const DiffusionSolver& solver() const { return solver_; }

 private:
  /// The blocks of a record: each of nodes.
  enum Block { lower, upper, convection, first_diffusion };

  [[nodiscard]] int row(int block) const { return block * grid_.nodes; }

  /// In a sphere the implicit gradient is that of a linear ansatz. The last block holds what any
  /// other adds, which is of third order in the anisotropy for PM1.
  [[nodiscard]] bool turns() const { return grid_.curved && guards_fronts(); }
  [[nodiscard]] int turning_block() const { return first_diffusion + run_.moments; }
  void write_turning(double* block) const;

  [[nodiscard]] bool guards_fronts() const { return has_nonlinear_correction(run_.closure); }
  [[nodiscard]] DiffusionStep step_of(double gamma) const;
  void temper_coefficients();
  void subtract_gradient_term(int m, const double* values);
  void subtract_cross_term(const Rows& state, int m, double t);
  void subtract_energy_jumps(const Rows& state);
  void scale_coefficients();
  void subtract_cross_terms(const Rows& state, double t);
  void add_chords();
  void add_jump(int l, double factor, const double* field, int left_row, int right_row);
  void find_diffusive_cells();
  void add_flux(Rows& state, const DiffusionStep& step);

  Discretisation& run_;
  const Grid& grid_;
  const Medium& medium_;
  MomentSystem& system_;
  Collisions& collisions_;
  Streaming streaming_;
  DiffusionSolver solver_;
  FrontGuard guard_;
  std::optional<ShockPath> shock_path_;
  const int size_;  ///< of a block of nodes
  /// With two moments, diffusion ties F to E, and E drifts along F at a speed that may be far below
  /// c.
  const bool energy_drifts_;
  std::span<const Wall> walls_;  ///< of the step under way
  Rows ahead_;
  Rows damping_;
  Rows target_;
  Rows drive_;
  Rows points_;
  Rows modal_;
  Rows faces_;
  Rows face_corrections_;
  Rows diffusive_;  ///< of the cells, then of the faces
};

}  // namespace radverify
