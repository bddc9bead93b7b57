// A seeded family of rough problems, as the TOML that a user would write.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "radverify/solve.hpp"
#include "tests/draws.hpp"

namespace radverify {

/// Up to four layers with opacities from 0.02 to 200, or void; beams, subsonic and supersonic
/// inflows, mirrors; sources, steps and dark starts; each boundary flux that has one limit.
class RoughProblem : private Draws {
 public:
  explicit RoughProblem(unsigned seed) : Draws(seed) {
    flux =
        std::array{BoundaryFlux::kinetic, BoundaryFlux::marshak, BoundaryFlux::riemann}[seed % 3];
    do {
      lit_ = false;
      toml = fmt::format("times = [{:.2f}]\n", between(0.3, 1));
      add_layers();
      add_initial_data();
      add_boundary("left", 1);
      add_boundary("right", -1);
    } while (!lit_);
  }

  std::string toml;
  BoundaryFlux flux;

 private:
  bool chance(double share) { return between(0, 1) < share; }

  void add_layers() {
    breaks_.clear();
    for (int tries = static_cast<int>(between(1, 4)); tries > 0; --tries) {
      const double x = std::round(between(10, 90)) / 100;
      if (std::ranges::all_of(breaks_, [&](double b) { return std::abs(b - x) > 0.095; })) {
        breaks_.push_back(x);
      }
    }
    std::ranges::sort(breaks_);
    std::vector<double> absorption;
    std::vector<double> scattering;
    std::vector<double> source;
    for (std::size_t layer = 0; layer <= breaks_.size(); ++layer) {
      const double total = chance(0.15) ? 0 : 2 * power_of_ten(-2, 2);
      const double albedo = std::clamp(between(-0.2, 1.4), 0.0, 1.0);
      absorption.push_back(total * (1 - albedo));
      scattering.push_back(total * albedo);
      source.push_back(chance(0.15) ? between(0.2, 2) : 0);
      lit_ = lit_ || source.back() > 0;
    }
    toml += fmt::format("domain = {{ x = [0, 1], breaks = [{}] }}\n", fmt::join(breaks_, ", "));
    add_layered("medium.sigma_a", absorption);
    add_layered("medium.sigma_s", scattering);
    add_layered("medium.source", source);
    if (chance(0.15)) toml += "material = { heat_capacity = 1 }\n";
  }

  void add_layered(const char* key, const std::vector<double>& values) {
    std::string formula = fmt::format("{:.3g}", values.back());
    for (std::size_t layer = breaks_.size(); layer-- > 0;) {
      formula = fmt::format("where(x < {}, {:.3g}, {})", breaks_[layer], values[layer], formula);
    }
    toml += fmt::format("{} = '{}'\n", key, formula);
  }

  void add_initial_data() {
    const double kind = between(0, 1);
    if (kind < 0.5) return;
    lit_ = true;
    if (kind < 0.7) {
      toml += fmt::format("initial.E = '1 + {:.2g} * cos(pi*x)'\n", power_of_ten(-2, -0.1));
    } else if (kind < 0.85) {
      toml += fmt::format("initial.E = 'exp(-100 * (x - {:.2f})^2)'\n", between(0.1, 0.9));
    } else {
      std::vector<double> steps(breaks_.size() + 1);
      for (double& energy : steps) energy = power_of_ten(-2, 0);
      add_layered("initial.E", steps);
    }
  }

  void add_boundary(const char* side, double inwards) {
    const double kind = between(0, 1);
    const double energy = power_of_ten(-1, 0);
    const double f = inwards * between(-0.2, 0.9);
    toml +=
        fmt::format("boundary.{} = {{ type = {} }}\n", side,
                    kind < 0.25   ? "'vacuum'"
                    : kind < 0.4  ? "'reflecting'"
                    : kind < 0.6  ? fmt::format("'isotropic', E = {:.2g}", energy)
                    : kind < 0.82 ? fmt::format("'beam', E = {:.2g}", energy)
                                  : fmt::format("'moments', E = {:.2g}, f = {:.2f}", energy, f));
    lit_ = lit_ || kind >= 0.4;
  }

  std::vector<double> breaks_;
  bool lit_ = false;
};

}  // namespace radverify
