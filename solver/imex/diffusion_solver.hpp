// The implicit step of a controlled diffusion, on a grid with as many nodes as modes:
//
//   damping u + gamma dz/dx = target,      z = control(drive - diffusivity du/dx).
//
// It is a hybridised DG method. With n a cell's outward normal, z^ = z + n (u - u^) is the same on
// both sides of a face; so u^ = {u} - [z]/2 and z^ = {z} - [u]/2. These fluxes are symmetric and
// give u and z alike order k + 1. Each cell is solved for its two u^, which leaves one tridiagonal
// system. The control is met by a primal-dual Newton iteration, which for a clamp finds the set of
// clamped nodes.
//
// In a sphere du/dx stands for u' - N u / r, and dz/dx for minus its adjoint, z' + (N + 2) z / r.
#pragma once

#include <array>
#include <span>

#include "solver/boundaries/open_end.hpp"
#include "solver/closures/closure.hpp"
#include "solver/dg/streaming.hpp"

namespace radverify {

/// The first six are blocks of nodes.
struct DiffusionStep {
  const double* damping = nullptr;
  const double* target = nullptr;
  const double* drive = nullptr;
  const double* diffusivity = nullptr;
  const double* lower = nullptr;
  const double* upper = nullptr;
  /// A row: 0 for a cell that has no z at all, to which its neighbours then pass none; else 1.
  const double* present = nullptr;
  double gamma = 0;
  std::span<const Wall> walls;
};

class DiffusionSolver {
 public:
  /// u is moment N = `order`.
  DiffusionSolver(const Grid& grid, Control kind, int order);

  /// Starts from the last solution. `scale` is the size of the largest u.
  void solve(const DiffusionStep& step, double scale);

  /// In place of `solve`, for a caller that has z among its own unknowns: takes z before its
  /// control.
  void impose(const double* uncontrolled, const double* lower, const double* upper);
  /// Then finds u^ for the modes of u.
  void impose_faces(const DiffusionStep& step, const double* u);
  /// Then writes drive - diffusivity du/dx, less what was imposed.
  void write_shortfall(const DiffusionStep& step, const double* u, double* shortfall);

  [[nodiscard]] const double* uncontrolled() const { return free_correction_[0]; }
  /// Blocks of nodes. z is within its bounds even where the iteration was cut short.
  [[nodiscard]] const double* correction() const { return correction_[0]; }
  [[nodiscard]] const double* delta() const { return delta_[0]; }
  /// Two rows each: the left and the right end of every cell.
  [[nodiscard]] const double* correction_traces() const { return traces_[0]; }
  [[nodiscard]] const double* solution_traces() const { return traces_[2]; }
  /// A row: u^.
  [[nodiscard]] const double* face_values() const { return faces_[0]; }

 private:
  void linearise(const DiffusionStep& step);
  /// Calls `body(element, cell)`. A slab's cells share their element, and fill vector lanes.
  template <int Nodes, class Body>
  void for_each_element(const Body& body) const;
  template <int Nodes>
  void eliminate_cells(const DiffusionStep& step);
  void solve_faces(const DiffusionStep& step);
  template <int Nodes>
  void recover_cells();
  /// Moves the iterates by `share` of Newton's step. Returns whether the iteration is done.
  bool apply_control(const DiffusionStep& step, double scale, double share);
  void write_correction_traces();

  const Grid& grid_;
  Control kind_;
  int order_;
  Streaming streaming_;
  /// Line n holds node n's weight, its Lagrange polynomial at both ends, and its row of the volume
  /// part of the weak derivative.
  std::vector<double> element_;
  Rows free_correction_;  ///< drive - diffusivity du/dx
  Rows saturation_;       ///< z over its bound, signed: the dual variable
  Rows correction_;
  Rows delta_;
  Rows gradient_;
  Rows offset_;  ///< the linearised z is offset - slope du/dx
  Rows slope_;
  Rows responses_;  ///< u for u^ = 0, and for a unit u^ at each end
  Rows couplings_;  ///< each cell's part of the face system
  Rows faces_;
  Rows traces_;
};

}  // namespace radverify
