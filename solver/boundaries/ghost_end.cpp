// The fluxes of an inner face, with the outside for the neighbour.
#include "solver/boundaries/open_end.hpp"
#include "solver/system/moment_system.hpp"

namespace radverify {
namespace {

class GhostEnd final : public OpenEnd {
 public:
  explicit GhostEnd(bool perturbed) : perturbed_(perturbed) {}

  EndCorrection write(const FaceState& inside, const FaceState& outside,
                      std::span<double> fluxes) override {
    for (std::size_t l = 0; l < fluxes.size(); ++l) {
      fluxes[l] = lax_friedrichs(outside.moments[l], outside.fluxes[l], inside.moments[l],
                                 inside.fluxes[l]);
    }
    if (!perturbed_) return {};
    const int n = static_cast<int>(fluxes.size()) - 1;
    fluxes[n - 1] += upper_share(n - 1) * (outside.correction - inside.correction) / 2;
    // The hybrid flux damps the jump of the last moment already.
    fluxes[n] = (outside.fluxes[n] + inside.fluxes[n]) / 2;
    return {*condition({}, outside)};
  }

  std::optional<EndCondition> condition(std::span<const double> /*known*/,
                                        const FaceState& outside) override {
    return EndCondition{.transfer = 1, .value = outside.correction + outside.moments.back()};
  }

 private:
  bool perturbed_;
};

}  // namespace

std::unique_ptr<OpenEnd> make_ghost_end(const EndChoice& choice) {
  return std::make_unique<GhostEnd>(choice.perturbed);
}

}  // namespace radverify
