// The correction of a perturbed closure, as an implicit term of the last moment's equation.
//
// The closure's coefficients and bounds are extrapolated from past steps, like the explicit
// fluxes; the gain and the lower moments are already known at the new time. What remains is one
// controlled diffusion of the last moment.
#pragma once

#include <array>

#include "solver/imex/collisions.hpp"
#include "solver/imex/diffusion_solver.hpp"
#include "solver/moment_system.hpp"

namespace radverify {

class Correction {
 public:
  Correction(Discretisation& run, const Medium& medium, MomentSystem& system,
             Collisions& collisions);

  /// Room for what a step leaves to be extrapolated.
  [[nodiscard]] Rows make_record() const;
  /// Records the system's coefficients.
  void record_coefficients(Rows& record) const;

  /// Adds the correction's part of the step to the last moment of `state`. `ahead` is the sum of
  /// records that extrapolates to t; `material` is a guess of the material energy at the nodes.
  void apply(Rows& state, const RowSum& ahead, double gamma, double t, const double* material);

  /// The correction at an end, from the last `apply`.
  [[nodiscard]] double at(const End& end) const;
  /// Moves the last moment's flux through an end, which the system holds, into the record: it is
  /// the next steps' boundary condition.
  void record_boundary(const End& end, double t, Rows& record);
  /// Makes the flux of the moment before the last carry the last moment's u^.
  void couple_faces();

  [[nodiscard]] const DiffusionSolver& solver() const { return solver_; }

 private:
  enum Block { convection, lower, upper, first_diffusion };

  [[nodiscard]] int row(int block) const { return block * grid_.nodes; }
  [[nodiscard]] int boundary_row() const { return row(first_diffusion + run_.moments); }
  void write_drive(const Rows& state, double t);
  void subtract_cross_term(const Rows& state, int m, double t);
  [[nodiscard]] RobinCondition condition(const End& end) const;
  void add_flux(Rows& state, const DiffusionStep& step);

  Discretisation& run_;
  const Grid& grid_;
  const Medium& medium_;
  MomentSystem& system_;
  Collisions& collisions_;
  DiffusionSolver solver_;
  const int size_;  ///< of a block of nodes
  Rows ahead_;
  Rows damping_;
  Rows target_;
  Rows drive_;
  Rows points_;
  Rows modal_;
  Rows faces_;
  Rows smoothness_;  ///< of the cells, then of the faces
};

}  // namespace radverify
