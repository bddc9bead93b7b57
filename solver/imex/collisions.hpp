// The implicit collision step, node by node, on a grid with as many nodes as modes. Each function
// takes a state that holds all other terms of the step, and gamma, the step's implicit weight.
#pragma once

#include "solver/system/medium.hpp"

namespace radverify {

class Collisions {
 public:
  Collisions(const Discretisation& run, const Medium& medium);

  /// Adds the source and the forcing.
  void add_sources(Rows& state, double gamma);

  /// Absorption and emission.
  void exchange_energy(Rows& state, double gamma);

  /// Scattering and absorption of moment l > 0.
  void damp(Rows& state, int l, double gamma);

  /// Takes E and the material energy at the nodes as they are.
  void look_at(const double* energy, const double* material);

  /// At the nodes, after `exchange_energy` or `look_at`.
  [[nodiscard]] const double* energy() const { return energy_[0]; }
  [[nodiscard]] const double* emission() const { return emission_[0]; }

  /// What `exchange_energy` would make of E, to first order about the material energy `guess`:
  /// E = target / damping at the nodes.
  void linearise_exchange(const Rows& state, double gamma, const double* guess, double* damping,
                          double* target);

 private:
  void add(Rows& state, int l, double weight, const double* values);

  const Discretisation& run_;
  const Medium& medium_;
  Rows energy_;
  Rows material_;
  Rows emission_;
  Rows change_;
};

}  // namespace radverify
