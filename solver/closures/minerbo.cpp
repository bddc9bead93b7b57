// Minerbo's closure: minimum Maxwell-Boltzmann entropy, with the ansatz exp(R mu).
#include "solver/closures/eddington_closure.hpp"
#include "solver/closures/langevin.hpp"

namespace radverify {
namespace {

struct Minerbo {
  LangevinRatio flux_over_r;

  template <class Real>
  [[nodiscard]] Real eddington_factor(const Real& f) const {
    return 1 - 2 * flux_over_r(f);
  }
};

}  // namespace

Closure minerbo_closure() {
  Closure closure =
      eddington_closure("minerbo", "minimum Maxwell-Boltzmann entropy, two moments", Minerbo());
  closure.ansatz = [](std::span<const double> shape) {
    const double r = 3 * shape[0] / (1 - shape[0] * shape[0]);
    return Ansatz{.density = [r](double mu) { return std::exp(r * mu) / std::cosh(r); }};
  };
  closure.counterflow = [ratio = LangevinRatio()](double f) {
    const double r = f / larger(ratio(f), 1e-300);
    const double norm = r > 0 ? r * std::exp(-r) / -std::expm1(-2 * r) : 0.5;  // R / (2 sinh R)
    return integrate_counterflow([=](double mu) { return norm * std::exp(r * mu); });
  };
  return closure;
}

}  // namespace radverify
