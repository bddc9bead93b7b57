// The terms of the default scheme, which its semi-implicit and its implicit steps share.
#pragma once

#include <optional>
#include <vector>

#include "solver/boundaries/open_ends.hpp"
#include "solver/imex/correction.hpp"
#include "solver/imex/slow_waves.hpp"
#include "solver/limiters/stage_limiter.hpp"

namespace radverify {

class SchemeTerms {
 public:
  explicit SchemeTerms(Discretisation& run);

  /// Of the fluxes that the system last evaluated, without the correction's. `walls` gets what each
  /// open end asks of that. `solved`: an implicit step has found its values on the faces.
  void write_divergence(double t, bool solved, std::vector<Wall>& walls, Rows& divergence);

  /// Appends what the mirrors ask of the correction.
  void add_mirrors(std::vector<Wall>& walls) const;

  Medium medium;
  MomentSystem system;
  StageLimiter limiter;
  Collisions collisions;
  OpenEnds ends;
  std::optional<Correction> correction;

 private:
  void keep_diffusion_limit();

  Discretisation& run_;
  std::optional<SlowWaves> slow_waves_;
  Rows kept_;
};

}  // namespace radverify
