// One backward Euler step of the discrete-ordinates and material equations: the stage of any
// diagonally implicit method.
#pragma once

#include "references/ordinates/beams.hpp"
#include "references/ordinates/data.hpp"
#include "references/ordinates/sphere_sweep.hpp"

namespace radverify {

/// The terms of EnergyBalance, integrated in time along with the fields; then what isotropic and
/// beam boundaries send in, and what others do.
enum BalanceTally : int {
  inflow_tally,
  emitted_tally,
  absorbed_tally,
  sent_tally,
  other_sent_tally,
  tally_count
};

/// The followed radiation reaches an answer only through what it scatters or heats, which averages
/// its errors. They count this much when steps and cells are chosen.
inline constexpr double uncollided_weight = 0.02;

struct KineticState {
  std::vector<Pack> intensity;
  std::vector<double> energy;    ///< the sum of `intensity` over all directions
  std::vector<double> material;  ///< e; empty without a material
  /// The followed part of the radiation, which `intensity` and `energy` then lack; or empty.
  std::vector<Pack> uncollided;
  std::vector<double> uncollided_energy;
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
  ImplicitStep(const Problem& problem, const KineticData& data, const FieldNorm& norm,
               Followed followed);

  [[nodiscard]] KineticState initial_state() const;

  /// Solves  state = start + dt * (its rate at time t). `state` comes with a guess of its energy
  /// and material. The iteration stops within `tolerance` of the larger of `least` and the
  /// fields' own sizes. Returns false if it does not converge.
  bool solve(double t, double dt, const KineticState& start, KineticState& state, double tolerance,
             FieldSizes least);

  [[nodiscard]] FieldSizes sizes(const KineticState& state, FieldSizes least) const;
  /// In the last `solve`.
  [[nodiscard]] double least_opacity() const;
  /// The relative error that the collisions of such a step make of round-off.
  [[nodiscard]] double round_off(double dt) const;
  /// So far, in the cost of a linear problem's sweeps.
  [[nodiscard]] double effort() const { return effort_; }

 private:
  const KineticState& with_forcing(double t, double dt, const KineticState& start);
  void find_temperature(std::span<const double> energies);
  void update_medium(double t, double way);
  /// Returns the net flux / c into the domain.
  double sweep_uncollided(SweepProblem& swept, const KineticState& start, KineticState& state);
  void linearise(double way, const KineticState& start, const KineticState& guess);
  void tally_sent(double way, const EndIntensities& inflow, KineticState& state) const;
  void finish(double way, double inflow, KineticState& state) const;

  const Problem& problem_;
  const KineticData& data_;
  const NodalGrid& grid_;
  FieldNorm norm_;
  Followed followed_;
  std::optional<UncollidedBeams> beams_;
  EndCoupling ends_;
  std::optional<SphereSweep> sphere_;
  TwoStream two_stream_;
  std::array<CachedCoefficient, 3> coefficients_;
  std::span<const double> sigma_a_, sigma_s_, source_;
  bool depends_on_temperature_;
  bool linear_;
  double least_initial_material_ = 0;
  double effort_ = 0;
  KineticState forced_;

  // At the nodes. About the guess, emission grows by `scattering_` and e by `gain_` per unit of E.
  std::vector<double> beam_energy_, uncollided_, temperature_, total_, emission_, scattering_,
      heated_, gain_;
  std::vector<double> anchor_;  ///< the e about which that holds
  std::vector<double> swept_, residual_, extra_energy_, extra_flux_, energy_change_,
      material_change_;
};

}  // namespace radverify
