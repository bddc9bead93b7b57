// The Eddington factor of Levermore and Pomraning's flux-limited diffusion theory, whose
// distribution is 1 / (1 - mu tanh R).
#include "solver/closures/eddington_closure.hpp"
#include "solver/closures/langevin.hpp"

namespace radverify {
namespace {

struct LevermorePomraning {
  LangevinRatio limiter;

  template <class Real>
  [[nodiscard]] Real eddington_factor(const Real& f) const {
    return limiter(f) + f * f;
  }
};

}  // namespace

Closure levermore_pomraning_closure() {
  Closure closure = eddington_closure(
      "levermore-pomraning", "Levermore and Pomraning's Eddington factor", LevermorePomraning());
  closure.ansatz = [](std::span<const double> shape) {
    return Ansatz{.density = [s = shape[0]](double mu) { return 1 / (1 - s * mu); }};
  };
  closure.counterflow = [ratio = LangevinRatio()](double f) {
    const double r = f / larger(ratio(f), 1e-300);
    const double s = std::tanh(r);
    const double norm = r > 0 ? s / (2 * r) : 0.5;
    return integrate_counterflow([=](double mu) { return norm / (1 - s * mu); });
  };
  return closure;
}

}  // namespace radverify
