// A hyperbolic closure takes a flux from one Riemann problem at the end. A perturbed one takes the
// same flux as a relation between F and its whole pressure.
#include "solver/boundaries/kinetic_wall.hpp"
#include "solver/boundaries/open_end.hpp"
#include "solver/boundaries/riemann.hpp"
#include "solver/closures/eddington_closure.hpp"

namespace radverify {
namespace {

class TwoMomentEnd final : public OpenEnd {
 public:
  explicit TwoMomentEnd(const EndChoice& choice)
      : choice_(choice), solver_(choice.closure), kinetic_(choice.closure, solver_) {}

  EndCorrection write(const FaceState& inside, const FaceState& outside,
                      std::span<double> fluxes) override {
    const TwoMoments state{inside.moments[0], inside.moments[1]};
    WallFlux wall = wall_flux(state, outside);
    fluxes[0] = wall.flux;
    fluxes[1] = wall.pressure;
    if (!choice_.perturbed) return {};
    wall.pressure += outside.correction;
    if (choice_.flux == BoundaryFlux::riemann && !choice_.conserves && is_supersonic(outside)) {
      hold_outside(inside, outside, wall);
    } else {
      hold_ = Hold::none;
    }
    if (hold_ == Hold::outside) {
      fluxes[1] = outside.fluxes[1];
      return {held(outside), {}};
    }

    // Diffusion always takes one condition, between F and the whole pressure. E drifts along F, and
    // takes a second only where F points inwards. This share of it upwinds that drift.
    const double inflow = larger(reduced_flux(state.energy, state.flux), 0);
    const double outflow = wall.impedance * (1 - inflow) / 4;
    const double second = outflow > 0 ? inflow / (inflow + outflow) : 1;
    const double transfer = (1 - second) * wall.impedance;
    fluxes[1] = inside.fluxes[1];
    const EndCondition robin{.transfer = transfer,
                             .value = wall.pressure + transfer * wall.flux - fluxes[1]};
    fluxes[0] = state.flux + second * (wall.flux - state.flux);
    coupling_ = 1 - second;
    return {robin, {&coupling_, 1}};
  }

  std::optional<EndCondition> condition(std::span<const double> /*known*/,
                                        const FaceState& outside) override {
    return hold_ == Hold::outside ? std::optional(held(outside)) : std::nullopt;
  }

 private:
  /// What a supersonic inflow fixes beside F: the outside's E, or the pressure at its upper bound.
  enum class Hold { none, outside, highest };

  [[nodiscard]] EndCondition held(const FaceState& outside) const {
    return {.prescribed = true,
            .value = outside.moments[1],
            .lower = room_.lower,
            .upper = room_.upper};
  }

  [[nodiscard]] bool is_supersonic(const FaceState& outside) const {
    return outside.moments[1] > solver_.sonic_reduced_flux() * outside.moments[0];
  }

  [[nodiscard]] Closing<Dual> unit_closing(const FaceState& state) const {
    return choice_.closure.at(
        std::array{Dual(1), Dual(reduced_flux(state.moments[0], state.moments[1]))});
  }

  /// Godunov's state is then the outside itself, and the correction takes the value that keeps the
  /// inside at it. But that value obeys the bounds of both sides, which for a beam leave no room.
  /// Once it reaches the upper one, E may jump at the end.
  void hold_outside(const FaceState& inside, const FaceState& outside, WallFlux& wall) {
    const Closing<Dual> in = unit_closing(inside);
    const Closing<Dual> out = unit_closing(outside);
    const double energy = outside.moments[0];
    room_.lower = larger(energy * out.lower.value, inside.moments[0] * in.lower.value);
    room_.upper = smaller(energy * out.upper.value, inside.moments[0] * in.upper.value);
    const bool enters_whole = wall.impedance == 0;
    const double highest = outside.fluxes[1] + room_.upper;
    // Diffusion sees a jump of F only as far as it exceeds that of E times the drift.
    const double drift = -out.diffusion[0].value / larger(out.diffusion[1].value, 1e-300);
    const double shortfall = outside.moments[1] - inside.moments[1];
    const double jump = shortfall - drift * (energy - inside.moments[0]);
    const double pressure = outside.fluxes[1] + inside.correction + shortfall;
    const bool pushed = jump > 0 && (hold_ == Hold::highest || pressure > highest);
    hold_ = pushed || !enters_whole ? Hold::highest : Hold::outside;
    wall.pressure = enters_whole ? highest : larger(highest, wall.pressure);
  }

  WallFlux wall_flux(TwoMoments inside, const FaceState& outside) {
    const TwoMoments given{outside.moments[0], outside.moments[1]};
    if (choice_.prescribes_energy) {
      const RiemannState state =
          solver_.meet(inside, [&](double) { return WallCondition{1, given.energy}; });
      return {state.flux, state.pressure};
    }
    if (choice_.flux == BoundaryFlux::kinetic) {
      const HalfRange in = kinetic_.inflow(outside);
      return choice_.perturbed ? kinetic_.half_range_sum(in, inside)
                               : kinetic_.with_layer(in, inside);
    }
    const double partial =
        outside.incoming.empty() ? given.energy / 4 + given.flux / 2 : outside.incoming[0];
    // A manufactured solution that flows fast, in or out, fits no Marshak inflow.
    const bool misfit = outside.incoming.empty() && (partial < 0 || is_supersonic(outside));
    if (choice_.flux == BoundaryFlux::riemann || misfit) {
      const RiemannState state = solver_.solve(given, inside);
      const double f = reduced_flux(state.energy, state.flux);
      return {state.flux, state.pressure,
              choice_.perturbed ? larger(-wave_speeds(f, solver_.eddington_factor(f)).slow, 0) : 0};
    }
    // One condition is too few for a supersonic inflow. It enters whole until its shock leaves;
    // then F stays at most its own and P at least, so that P never falls as F does.
    const bool stream = is_supersonic(outside);
    const RiemannState state = solver_.meet(inside, [&](double f) {
      WallCondition asked{0.25 + f / 2, partial};
      if (!stream || asked.weight <= 0) return asked;
      if (given.flux * asked.weight < asked.supply * f) asked = {f, given.flux};
      const WallCondition pressure{solver_.eddington_factor(f).value, outside.fluxes[1]};
      return pressure.supply * asked.weight > asked.supply * pressure.weight ? pressure : asked;
    });
    if (stream && state.flux > (1 + 1e-9) * given.flux) return {given.flux, outside.fluxes[1]};
    // -dP/dF along dE = -2 dF.
    const double f = reduced_flux(state.energy, state.flux);
    const Dual chi = solver_.eddington_factor(f);
    return {state.flux, state.pressure, larger(2 * chi.value - (2 * f + 1) * chi.slope, 0)};
  }

  EndChoice choice_;
  RiemannSolver solver_;
  KineticWall kinetic_;
  double coupling_ = 0;
  struct {
    double lower = 0;
    double upper = 0;
  } room_;                  ///< for the correction
  Hold hold_ = Hold::none;  ///< as of the last `write`
};

}  // namespace

std::unique_ptr<OpenEnd> make_two_moment_end(const EndChoice& choice) {
  return std::make_unique<TwoMomentEnd>(choice);
}

}  // namespace radverify
