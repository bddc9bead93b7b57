// The radiation that has not collided yet, at one point and time: integrals along its rays, with no
// mesh, steps or ordinates. The opacity must depend on x alone.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "references/analytic/panels.hpp"
#include "references/ordinates/data.hpp"

namespace radverify {

/// A stretch of time in which the source does not change.
using Spell = Range;

class Rays {
 public:
  /// E, F / c and the pressure.
  using Moments = std::array<double, 3>;

  /// A source that is followed must be constant in each of `spells`, and 0 outside them.
  Rays(const Problem& problem, const DataMap& map, Followed followed, std::vector<Spell> spells);

  struct Result {
    Moments moments;
    double error = 0;  ///< of each
  };
  /// Aims at `tolerance` of E there.
  [[nodiscard]] Result at(double x, double t, double tolerance) const;

 private:
  /// The part of a ray, followed backwards, that lies in one panel of the opacity.
  struct Stretch {
    int panel = 0;
    double x = 0;          ///< where it starts
    double direction = 0;  ///< in which it is followed
    double distance = 0;   ///< along x, from the point to its start
    double depth = 0;      ///< the optical depth of that
    double length = 0;
  };
  class Sum;

  /// Returns the open end that it reaches within `reach`, as a stretch of no length.
  std::optional<Stretch> walk(double x, double direction, double reach,
                              const std::function<void(const Stretch&)>& visit) const;
  [[nodiscard]] double depth_at(const Stretch& stretch, double way) const;
  /// Adds the integral over the first `length` of a stretch of `data` at a time, times a kernel of
  /// the distance and the depth. `age` is c times the longest time of flight.
  void add_emission(const Stretch& stretch, const Coefficient& data, double time, Range ages,
                    const std::function<Moments(double distance, double depth)>& kernel,
                    Sum& sum) const;
  void add_inflow(const Stretch& end, double t, Sum& sum) const;

  const Problem& problem_;
  const DataMap& map_;
  Followed followed_;
  std::vector<Spell> spells_;
  Panels opacity_;
  std::vector<std::optional<double>> uniform_;  ///< the opacity of each panel that has only one
  std::array<std::vector<double>, headings> cosine_edges_;  ///< of the inflow's shape
};

}  // namespace radverify
