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
  // A beam of weight f^2, and a part that is linear in mu. That dips below 0 for |f| > 1/2.
  closure.ansatz = [](std::span<const double> shape) {
    const double f = shape[0];
    return Ansatz{
        .density = [f](double mu) { return (1 - f * f + 3 * f * (1 - std::abs(f)) * mu) / 2; },
        .backward_beam = f < 0 ? f * f : 0,
        .forward_beam = f > 0 ? f * f : 0};
  };
  closure.counterflow = [](double f) {
    return HalfRange{(1 - f) * (1 - f) / 4, (1 - f) * (4 - 5 * f) / 24};
  };
  return closure;
}

}  // namespace radverify
