// The default scheme as a system of differential and algebraic equations, for implicit steps.
//
// The limiters act once in each ordinary step. Here the fluxes see the limited state, and the state
// relaxes to it in the time of such a step, so both kinds of step follow the same equations.
//
// The unknowns are blocks of nodes: each moment, the material energy, and a perturbed closure's
// correction before its control. Nodes, unlike modes, keep an opaque spot's equations to itself.
#pragma once

#include "solver/imex/terms.hpp"

namespace radverify {

/// The semi-implicit steps of a run, in c t.
struct OrdinaryStep {
  double length = 0;
  double gamma = 0;
  int order = 0;
};

class Rates {
 public:
  Rates(Discretisation& run, SchemeTerms& terms, OrdinaryStep ordinary);

  /// Blocks that have a time derivative, and all.
  const int evolving;
  const int blocks;

  [[nodiscard]] Rows make_unknowns() const { return grid_.rows(blocks * grid_.nodes); }
  /// With two more rows: what flows into each cell through an end, and what it loses for good.
  [[nodiscard]] Rows make_rates() const { return grid_.rows(blocks * grid_.nodes + 2); }
  [[nodiscard]] int row(int block) const { return block * grid_.nodes; }
  [[nodiscard]] int material_block() const { return run_.moments; }

  /// The correction is that of the scheme's last step.
  [[nodiscard]] Rows unknowns_of(const Rows& state) const;
  /// All but the ledger.
  void write_state(const Rows& unknowns, Rows& state) const;

  /// Fixes what the scheme too takes from the step before: its energy scale and its guards.
  void hold(const Rows& unknowns, double t);

  /// The first block is the rate of E and e together, in which their stiff exchange cancels. The
  /// correction's is what it lacks. Throws InputError for data that make no sense.
  void evaluate(const Rows& unknowns, double t, Rows& rates);

  /// The following are as of the last `evaluate`.
  /// The opacity that makes a block's equations stiff, or null.
  [[nodiscard]] const double* stiffness(int block) const;
  [[nodiscard]] double emitted_power() const { return terms_.medium.emitted_power(); }
  /// How many cells away an unknown acts.
  [[nodiscard]] int reach() const { return slopes_limited_ ? 2 : 1; }

 private:
  void limit();
  void add_fluxes(const Rows& unknowns, double t, Rows& rates);
  void add_collisions(const Rows& unknowns, Rows& rates) const;

  Discretisation& run_;
  const Grid& grid_;
  SchemeTerms& terms_;
  OrdinaryStep ordinary_;
  Rows state_;
  Rows limited_;
  Rows divergence_;
  Rows change_;
  Rows spared_;
  Rows shares_;  ///< of each cell: how far it is limited, and how far its slope is spared
  std::vector<Wall> walls_;
  bool slopes_limited_ = false;
};

}  // namespace radverify
