// Newton's method for one implicit stage,  unknowns = past + gamma rates(unknowns).
//
// The Jacobian comes from differences, so it serves every closure, limiter and boundary flux. It is
// kept for as long as the iteration converges well. Each of its steps conserves energy, however
// old it is, since the ledger moves along the same linearisation.
#pragma once

#include <array>
#include <functional>

#include "solver/imex/band.hpp"
#include "solver/imex/rates.hpp"

namespace radverify {

struct ImplicitState {
  Rows unknowns;
  std::array<double, 3> ledger{};  ///< by Ledger
};

class Newton {
 public:
  Newton(Discretisation& run, Rates& rates);

  /// The size of a change of the unknowns, over what does not matter.
  using Size = std::function<double(const Rows& change)>;

  /// `state` comes with a guess. False if the iteration does not converge.
  bool solve(const ImplicitState& past, double gamma, double t, const Size& size,
             ImplicitState& state);

  /// Since the start, in the cost of ordinary steps.
  [[nodiscard]] double effort() const { return effort_; }

 private:
  struct Stage {
    const ImplicitState& past;
    double gamma;
    double t;
  };

  void evaluate(const Stage& stage, const Rows& unknowns);
  /// Multiplies each stiff equation by its stiffness at the Jacobian's state over that now.
  void weigh_stiff_rows(double gamma, Rows& residual) const;
  void differentiate(const Stage& stage, const Rows& unknowns);
  void choose_increments(const Rows& unknowns, int block);
  void store_columns(int column, int colour);
  void make_conservative(int cell, int column, double supplied);
  bool factor(double gamma);
  void take_step(const Stage& stage, ImplicitState& state);
  [[nodiscard]] double trusted_share() const;

  /// The cell that lies `slot - reach_` from another; -1 if there is none, or it came before.
  [[nodiscard]] int neighbour(int cell, int slot) const;
  [[nodiscard]] int colour_of(int cell) const;
  /// Of a cell's first unknown. A ring of cells is folded, which keeps the matrix a band.
  [[nodiscard]] int place_of(int cell) const;
  [[nodiscard]] double* column_of(int cell, int slot, int column);

  Discretisation& run_;
  const Grid& grid_;
  Rates& rates_;
  const int width_;  ///< unknowns of a cell
  const bool linear_;
  int reach_ = 0;  ///< of the Jacobian; 0 if there is none
  double factored_gamma_ = 0;
  std::vector<double> jacobian_;       ///< [cell][slot][column][row], of the rates
  std::vector<double> ledger_slopes_;  ///< [cell][column][inflow, absorbed]
  std::vector<double> block_scales_;
  BandMatrix matrix_;
  std::vector<double> solved_;
  Rows values_;
  Rows shifted_values_;
  Rows inertia_;  ///< (unknowns - past) / gamma, as the rates have it
  Rows residual_;
  Rows stiffness_;
  Rows shifted_;
  Rows increments_;
  Rows change_;
  double effort_ = 0;
};

}  // namespace radverify
