#include "solver/imex/collisions.hpp"

#include <algorithm>
#include <functional>

namespace radverify {

Collisions::Collisions(const Discretisation& run, const Medium& medium)
    : run_(run),
      medium_(medium),
      energy_(run.grid.rows(run.grid.nodes)),
      material_(energy_),
      emission_(energy_),
      change_(energy_) {}

void Collisions::add(Rows& state, int l, double weight, const double* values) {
  run_.grid.add_projection(values, state[run_.moment_row(l)], weight);
}

void Collisions::add_sources(Rows& state, double gamma) {
  if (run_.problem.source.constant != 0) add(state, 0, gamma, medium_.source());
  for (int l = 0; run_.problem.manufactured && run_.moment_row(l) < run_.ledger_row(); ++l) {
    add(state, l, gamma, medium_.forcing(l));
  }
  state[run_.ledger_row()][ledger_emitted] += gamma * medium_.emitted_power();
}

void Collisions::exchange_energy(Rows& state, double gamma) {
  const Grid& grid = run_.grid;
  const int size = change_.size();
  double* energy = energy_[0];
  double* absorbed = change_[0];
  grid.to_nodes(state[0], energy);
  if (run_.problem.sigma_a.constant == 0) return;

  // With E = (E* + gamma sigma B) / (1 + gamma sigma), the material equation becomes
  // e + share B(e) = e* + share E*, for share = gamma sigma / (1 + gamma sigma).
  const auto share = [gamma, absorption = medium_.absorption()](int i) {
    return gamma * absorption[i] / (1 + gamma * absorption[i]);
  };
  if (!run_.problem.material) {
    for_each_lane(size, [=](int i) {
      absorbed[i] = share(i) * energy[i];
      energy[i] -= absorbed[i];
    });
    add(state, 0, -1, absorbed);
    state[run_.ledger_row()][ledger_absorbed] += grid.integrate(absorbed);
    return;
  }

  double* material = material_[0];
  double* emission = emission_[0];
  grid.to_nodes(state[run_.material_row()], material);
  if (medium_.emission.is_linear()) {
    for_each_lane(size, [=, slope = medium_.emission.slope(0)](int i) {
      const double part = share(i);
      absorbed[i] = part * (energy[i] - slope * material[i]) / (1 + part * slope);
      emission[i] = slope * (material[i] + absorbed[i]);
      energy[i] -= absorbed[i];
    });
  } else {
    for (int i = 0; i < size; ++i) {
      const double balanced =
          medium_.emission.balance(material[i] + share(i) * energy[i], share(i));
      absorbed[i] = balanced - material[i];
      emission[i] = medium_.emission(balanced);
      energy[i] -= absorbed[i];
    }
  }
  add(state, 0, -1, absorbed);
  add(state, run_.moments, 1, absorbed);
}

void Collisions::look_at(const double* energy, const double* material) {
  std::copy_n(energy, energy_.size(), energy_[0]);
  if (!run_.problem.material) return;
  std::transform(material, material + emission_.size(), emission_[0], std::cref(medium_.emission));
}

void Collisions::damp(Rows& state, int l, double gamma) {
  double* lost = change_[0];
  run_.grid.to_nodes(state[run_.moment_row(l)], lost);
  for_each_lane(change_.size(), [=, total = medium_.total()](int i) {
    lost[i] *= gamma * total[i] / (1 + gamma * total[i]);
  });
  add(state, l, -1, lost);
}

void Collisions::linearise_exchange(const Rows& state, double gamma, const double* guess,
                                    double* damping, double* target) {
  run_.grid.to_nodes(state[0], target);
  if (run_.problem.material) run_.grid.to_nodes(state[run_.material_row()], material_[0]);
  for (int i = 0; i < change_.size(); ++i) {
    const double slope = medium_.emission.slope(guess[i]);
    const double depth = gamma * medium_.absorption()[i];
    const double effective = depth / (1 + depth * slope);
    damping[i] = 1 + effective;
    target[i] += effective * (medium_.emission(guess[i]) + slope * (material_[0][i] - guess[i]));
  }
}

}  // namespace radverify
