#include <boost/math/tools/roots.hpp>
#include <utility>

#include "solver/boundaries/open_end.hpp"
#include "solver/boundaries/riemann.hpp"
#include "solver/closures/eddington_closure.hpp"

namespace radverify {
namespace {

struct WallFlux {
  double flux = 0;
  double pressure = 0;
  /// How much the pressure rises as the flux falls, among the states that the outside allows.
  double impedance = 0;
};

class TwoMomentEnd final : public OpenEnd {
 public:
  explicit TwoMomentEnd(const EndChoice& choice) : choice_(choice), solver_(choice.closure) {}

  EndCorrection write(const FaceState& inside, const FaceState& outside,
                      std::span<double> fluxes) override {
    const TwoMoments state{inside.moments[0], inside.moments[1]};
    const WallFlux wall = wall_flux(state, outside);
    fluxes[0] = wall.flux;
    fluxes[1] = wall.pressure;
    if (!choice_.perturbed) return {};

    // Diffusion always takes one condition, between F and the whole pressure. E drifts along F, and
    // takes a second only where F points inwards. This share of it upwinds that drift.
    const double inflow = larger(reduced_flux(state.energy, state.flux), 0);
    const double outflow = wall.impedance * (1 - inflow) / 4;
    const double second = outflow > 0 ? inflow / (inflow + outflow) : 1;
    const double transfer = (1 - second) * wall.impedance;
    const EndCondition robin{
        .transfer = transfer,
        .value = wall.pressure + transfer * wall.flux - inside.fluxes[1] + outside.correction};
    fluxes[0] = state.flux + second * (wall.flux - state.flux);
    fluxes[1] = inside.fluxes[1];
    return {robin, 1 - second};
  }

 private:
  WallFlux wall_flux(TwoMoments inside, const FaceState& outside) {
    const TwoMoments given{outside.moments[0], outside.moments[1]};
    if (choice_.prescribes_energy) {
      const RiemannState state =
          solver_.meet(inside, [&](double) { return WallCondition{1, given.energy}; });
      return {state.flux, state.pressure};
    }
    if (choice_.flux == BoundaryFlux::kinetic) return kinetic(inside, outside);
    if (choice_.flux == BoundaryFlux::riemann) {
      const RiemannState state = solver_.solve(given, inside);
      const double f = reduced_flux(state.energy, state.flux);
      return {state.flux, state.pressure,
              choice_.perturbed ? larger(-wave_speeds(f, solver_.eddington_factor(f)).slow, 0) : 0};
    }
    const double partial =
        outside.incoming.empty() ? given.energy / 4 + given.flux / 2 : outside.incoming[0];
    const RiemannState state =
        solver_.meet(inside, [&](double f) { return WallCondition{0.25 + f / 2, partial}; });
    // -dP/dF along dE = -2 dF.
    const double f = reduced_flux(state.energy, state.flux);
    const Dual chi = solver_.eddington_factor(f);
    return {state.flux, state.pressure, larger(2 * chi.value - (2 * f + 1) * chi.slope, 0)};
  }

  /// What the ansatz of unit energy density carries along mu > 0.
  [[nodiscard]] HalfRange carried_in(double f) const {
    const HalfRange back = choice_.closure.counterflow(std::abs(f));
    if (f < 0) return back;
    return {f + back.flux, solver_.eddington_factor(f).value - back.pressure};
  }

  /// Of the flux that the ansatz sends out: its pressure over that flux.
  [[nodiscard]] double outgoing_cosine(double f) const {
    const HalfRange out = carried_in(-f);
    return clamped(out.pressure / larger(out.flux, 1e-300), 0, 1);
  }

  WallFlux kinetic(TwoMoments inside, const FaceState& outside) {
    HalfRange in;
    if (outside.incoming.empty()) {
      const HalfRange unit = carried_in(reduced_flux(outside.moments[0], outside.moments[1]));
      in = {outside.moments[0] * unit.flux, outside.moments[0] * unit.pressure};
    } else {
      in = {outside.incoming[0], outside.incoming[1]};
    }
    if (choice_.perturbed) return half_range_sum(in, inside);
    // The outgoing radiation has the ansatz's shape, and the strength that F leaves for it.
    const RiemannState state = solver_.meet(inside, [&](double f) {
      const double cosine = outgoing_cosine(f);
      const HalfRange own = carried_in(f);
      return WallCondition{own.pressure + cosine * own.flux, in.pressure + cosine * in.flux};
    });
    // A supersonic inflow takes both conditions, until the shock at its head is pushed out.
    if (const std::optional<TwoMoments> stream = supersonic_state(in)) {
      if (stream->flux <= state.flux) return half_range_sum(in, *stream);
    }
    return {state.flux, state.pressure};
  }

  [[nodiscard]] WallFlux half_range_sum(HalfRange in, TwoMoments state) const {
    const double f = reduced_flux(state.energy, state.flux);
    const HalfRange out = carried_in(-f);
    return {in.flux - state.energy * out.flux, in.pressure + state.energy * out.pressure,
            outgoing_cosine(f)};
  }

  /// The state whose ansatz sends `in` in, if both of its waves come in too.
  std::optional<TwoMoments> supersonic_state(HalfRange in) {
    if (!(in.flux > 0)) return std::nullopt;
    const double cosine = in.pressure / in.flux;
    if (std::exchange(stream_cosine_, cosine) != cosine) {
      const auto excess = [&](double f) { return outgoing_cosine(-f) - cosine; };
      const double sonic = solver_.sonic_reduced_flux();
      stream_f_ = 1;
      if (excess(sonic) >= 0) {
        stream_f_.reset();
      } else if (excess(1) > 0) {
        std::uintmax_t iterations = 50;
        stream_f_ = boost::math::tools::toms748_solve(
                        excess, sonic, 1.0, boost::math::tools::eps_tolerance<double>(), iterations)
                        .first;
      }
    }
    if (!stream_f_) return std::nullopt;
    const double energy = in.flux / carried_in(*stream_f_).flux;
    return TwoMoments{energy, *stream_f_ * energy};
  }

  EndChoice choice_;
  RiemannSolver solver_;
  double stream_cosine_ = -1;  ///< of the inflow that `stream_f_` was found for
  std::optional<double> stream_f_;
};

}  // namespace

std::unique_ptr<OpenEnd> make_two_moment_end(const EndChoice& choice) {
  return std::make_unique<TwoMomentEnd>(choice);
}

}  // namespace radverify
