// Kershaw's closure: the lowest and highest realizable pressures, mixed to be isotropic at f = 0.
#include "solver/closures/eddington_closure.hpp"

namespace radverify {
namespace {

struct Kershaw {
  template <class Real>
  [[nodiscard]] Real eddington_factor(const Real& f) const {
    return (1 + 2 * f * f) / 3;
  }
};

}  // namespace

Closure kershaw_closure() {
  Closure closure = eddington_closure("kershaw", "Kershaw: chi = (1 + 2 f^2) / 3", Kershaw());
  // An isotropic part of weight 1 - s^2, and two beams that carry the flux s.
  closure.ansatz = [](std::span<const double> shape) {
    const double s = shape[0];
    return Ansatz{.density = [s](double) { return (1 - s * s) / 2; },
                  .backward_beam = s * (s - 1) / 2,
                  .forward_beam = s * (s + 1) / 2};
  };
  return closure;
}

}  // namespace radverify
