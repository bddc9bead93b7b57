#include "solver/imex/boundary_flux.hpp"

#include <algorithm>

#include "solver/imex/half_range.hpp"
#include "solver/imex/riemann.hpp"

namespace radverify {
namespace {

class GodunovFlux final : public OpenEnd {
 public:
  GodunovFlux(const Closure& closure, double normal) : solver_(closure), normal_(normal) {}

  void write(const FaceState& inside, const FaceState& outside, std::span<double> fluxes) override {
    const TwoMoments in{inside.moments[0], inside.moments[1]};
    const TwoMoments out{outside.moments[0], outside.moments[1]};
    const RiemannState state = normal_ < 0 ? solver_.solve(out, in) : solver_.solve(in, out);
    fluxes[0] = state.flux;
    fluxes[1] = state.pressure;
    all_incoming_ = -normal_ * out.flux > solver_.sonic_reduced_flux() * out.energy &&
                    std::abs(state.energy - out.energy) < 1e-6 * out.energy;
  }

  /// Where both waves come in, they prescribe F and leave the correction free.
  EndCondition condition(std::span<const double> known, const FaceState& outside) override {
    if (all_incoming_) return {.prescribed = true, .value = outside.moments[1]};
    return OpenEnd::condition(known, outside);
  }

 private:
  RiemannSolver solver_;
  double normal_;
  bool all_incoming_ = false;
};

/// What comes in is the outside's, and what leaves is the inside's ansatz.
class KineticFlux final : public OpenEnd {
 public:
  KineticFlux(const Closure& closure, double normal)
      : incoming_(closure.make_half_flux()), outgoing_(closure.make_half_flux()), normal_(normal) {}

  void write(const FaceState& inside, const FaceState& outside, std::span<double> fluxes) override {
    std::ranges::fill(fluxes, 0);
    incoming_(outside.moments, -normal_, fluxes);
    outgoing_(inside.moments, normal_, fluxes);
  }

 private:
  HalfFlux incoming_;
  HalfFlux outgoing_;
  double normal_;
};

}  // namespace

std::unique_ptr<OpenEnd> make_boundary_flux(const Closure& closure, double normal) {
  if (closure.order == 0 || closure.linear) return make_half_range_flux(closure, normal);
  if (closure.order == 1) return std::make_unique<GodunovFlux>(closure, normal);
  return std::make_unique<KineticFlux>(closure, normal);
}

}  // namespace radverify
