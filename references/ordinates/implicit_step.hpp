// One backward Euler step of the discrete-ordinates and material equations: the stage of any
// diagonally implicit method.
#pragma once

#include <cstdint>
#include <memory>

#include "references/ordinates/data.hpp"
#include "references/ordinates/uncollided.hpp"

namespace radverify {

/// The terms of EnergyBalance, integrated in time along with the fields.
enum BalanceTally : int { inflow_tally, emitted_tally, absorbed_tally, tally_count };

struct KineticState {
  std::vector<Pack> intensity;
  std::vector<double> energy;    ///< the sum of `intensity` over all directions
  std::vector<double> material;  ///< e; empty without a material
  std::vector<double> tallies = std::vector<double>(tally_count);
};

/// The size of a field: its largest magnitude, or the integral of its magnitude.
struct FieldNorm {
  const NodalGrid& grid;
  bool integral = false;

  double operator()(std::span<const double> field) const;
};

/// Sizes of E and e, in a FieldNorm.
struct FieldSizes {
  double energy = 0;
  double material = 0;
};

class ImplicitStep {
 public:
  /// `beams` may be null.
  ImplicitStep(const Problem& problem, const KineticData& data, const FieldNorm& norm,
               const UncollidedBeams* beams);

  [[nodiscard]] KineticState initial_state() const;

  /// Solves  state = start + dt * (its rate at time t). `state` comes with a guess of its energy
  /// and material. The iteration stops within `tolerance` of the larger of `least` and the
  /// fields' own sizes. Returns false if it does not converge.
  bool solve(double t, double dt, const KineticState& start, KineticState& state, double tolerance,
             FieldSizes least);

  /// The sizes of the fields of a state that `solve` has just returned, beams included.
  [[nodiscard]] FieldSizes sizes(const KineticState& state, FieldSizes least) const;
  [[nodiscard]] std::int64_t sweeps() const { return sweeps_; }

 private:
  const KineticState& with_forcing(double t, double dt, const KineticState& start);
  void find_temperature(std::span<const double> energies);
  void linearise(double t, double way, const KineticState& start, const KineticState& guess);
  void finish(double way, double inflow, const KineticState& start, KineticState& state) const;

  const Problem& problem_;
  const KineticData& data_;
  const NodalGrid& grid_;
  FieldNorm norm_;
  const UncollidedBeams* beams_;
  EndCoupling ends_;
  TwoStream two_stream_;
  std::array<CachedCoefficient, 3> coefficients_;
  std::span<const double> sigma_a_, sigma_s_, source_;
  bool depends_on_temperature_;
  bool linear_;
  double least_initial_material_ = 0;
  std::int64_t sweeps_ = 0;
  KineticState forced_;

  // At the nodes. About the guess, emission grows by `scattering_` and e by `gain_` per unit of E.
  std::vector<double> uncollided_, temperature_, total_, emission_, scattering_, heated_, gain_;
  std::vector<double> swept_, residual_, extra_energy_, extra_flux_, energy_change_,
      material_change_;
};

}  // namespace radverify
