#include "solver/boundaries/kinetic_wall.hpp"

#include <boost/math/tools/roots.hpp>
#include <utility>

#include "solver/closures/eddington_closure.hpp"

namespace radverify {

HalfRange KineticWall::carried_in(double f) const {
  const HalfRange back = closure_.counterflow(std::abs(f));
  if (f < 0) return back;
  return {f + back.flux, solver_.eddington_factor(f).value - back.pressure};
}

double KineticWall::outgoing_cosine(double f) const {
  const HalfRange out = carried_in(-f);
  return clamped(out.pressure / larger(out.flux, 1e-300), 0, 1);
}

HalfRange KineticWall::inflow(const FaceState& outside) const {
  if (!outside.incoming.empty()) return {outside.incoming[0], outside.incoming[1]};
  const HalfRange unit = carried_in(reduced_flux(outside.moments[0], outside.moments[1]));
  return {outside.moments[0] * unit.flux, outside.moments[0] * unit.pressure};
}

WallFlux KineticWall::with_layer(HalfRange in, TwoMoments inside) {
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

WallFlux KineticWall::half_range_sum(HalfRange in, TwoMoments state) const {
  const double f = reduced_flux(state.energy, state.flux);
  const HalfRange out = carried_in(-f);
  return {in.flux - state.energy * out.flux, in.pressure + state.energy * out.pressure,
          outgoing_cosine(f)};
}

std::optional<TwoMoments> KineticWall::supersonic_state(HalfRange in) {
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

}  // namespace radverify
