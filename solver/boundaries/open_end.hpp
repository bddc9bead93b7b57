// The flux through an open end, written for the left one: x points inwards.
//
// A flux against a ghost state imposes more conditions than there are incoming waves; a layer one
// cell wide then settles the conflict, each degree in its own way. The others impose as many as
// there are. docs/boundaries.md derives them.
#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <span>

#include "radverify/solve.hpp"
#include "solver/closures/closure.hpp"
#include "solver/system/outside.hpp"

namespace radverify {

/// On the last moment u and its correction z, at an end with an outward normal:
/// u^ = value if `prescribed`, and otherwise z^ - normal * transfer * u^ = value.
struct EndCondition {
  bool prescribed = false;
  double transfer = 0;
  double value = 0;
  /// On z^ where u^ is prescribed. They are for two moments, whose z is the same in a mirror.
  double lower = -HUGE_VAL;
  double upper = HUGE_VAL;

  /// z^, where the inside has these traces. They are joined as at any face, by
  /// z^ = z + normal (u - u^).
  [[nodiscard]] double correction(double normal, double u, double z) const {
    const double outgoing = z + normal * u;
    return prescribed ? clamped(outgoing - normal * value, lower, upper)
                      : (value + transfer * outgoing) / (1 + transfer);
  }
};

/// An end of the domain or the edge of a void, with the condition there.
struct Wall {
  End end;
  EndCondition condition;
};

/// What an end asks of the correction.
struct EndCorrection {
  EndCondition condition;
  /// The flux of each moment below N still lacks this, times u^ - u. It may be empty, and lasts
  /// until the next `write`.
  std::span<const double> coupling;
};

class OpenEnd {
 public:
  virtual ~OpenEnd() = default;

  /// Writes each moment's flux without the correction, and returns what it asks of that.
  /// The fluxes of both states lack their corrections.
  virtual EndCorrection write(const FaceState& inside, const FaceState& outside,
                              std::span<double> fluxes) = 0;

  /// The condition at a new time, if it follows from the moments `known`: all but the last.
  virtual std::optional<EndCondition> condition(std::span<const double> /*known*/,
                                                const FaceState& /*outside*/) {
    return std::nullopt;
  }
};

struct EndChoice {
  const Closure& closure;
  BoundaryFlux flux;
  bool perturbed;          ///< the closure is, and the end does not lie in a void
  bool prescribes_energy;  ///< the boundary's type is `energy`, which replaces `flux`
  bool conserves = false;  ///< the outside is part of the run, and must get the flux that it sends
};

/// For P_N, D_N and diffusion.
std::unique_ptr<OpenEnd> make_polynomial_end(const EndChoice& choice);
/// For nonlinear closures of two moments.
std::unique_ptr<OpenEnd> make_two_moment_end(const EndChoice& choice);
/// The kinetic flux of M_N and PM_N.
std::unique_ptr<OpenEnd> make_entropy_end(const EndChoice& choice);
std::unique_ptr<OpenEnd> make_ghost_end(const EndChoice& choice);

}  // namespace radverify
