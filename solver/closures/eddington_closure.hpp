// Makes a two-moment closure from its Eddington factor.
#pragma once

#include <algorithm>
#include <utility>

#include "radverify/eddington.hpp"
#include "solver/closures/closure.hpp"
#include "solver/common/lanes.hpp"

namespace radverify {

/// F / E within [-1, 1]; 0 in a vacuum.
inline double reduced_flux(double energy, double flux) {
  return flux / larger(larger(energy, std::abs(flux)), 1e-300);
}

/// A closure of order 1 with pressure chi(|f|) E. It has no ansatz yet.
Closure eddington_closure(std::string name, std::string description, EddingtonFactor factor);

/// The same from a type, whose formula is then vectorised.
template <EddingtonClosure Model>
Closure eddington_closure(std::string name, std::string description, const Model& model) {
  EddingtonFactor factor = eddington_factor_of(model);
  factor.values = [model](std::span<const double> f, std::span<double> chi) {
    for_each_lane(static_cast<int>(f.size()),
                  [=](int i) { chi[i] = model.eddington_factor(f[i]); });
  };
  return eddington_closure(std::move(name), std::move(description), std::move(factor));
}

/// For `Closure::counterflow`, from a density that is smooth for mu < 0.
HalfRange integrate_counterflow(const std::function<double(double mu)>& density);

/// Throws InputError unless f^2 <= chi <= 1 and both wave speeds are real and at most c.
void require_admissible(const std::string& name, const EddingtonFactor& factor);

struct WaveSpeeds {
  double slow = 0;
  double fast = 0;
};

/// The eigenvalues of [[0, 1], [chi - f chi', chi']]; NaN if they are complex.
/// `chi` carries its derivative in f.
WaveSpeeds wave_speeds(double f, Dual chi);

}  // namespace radverify
