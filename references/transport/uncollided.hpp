// The radiation that has not collided yet holds all that is sharp in a solution: its fronts, its
// grazing rays and the worst of its layers. Where it can, `transport` takes that part from `Rays`.
// The ordinates still carry a copy, but only as the source of what has collided, which is smoother.
#pragma once

#include <memory>

#include "references/transport/rays.hpp"
#include "references/uncertainty.hpp"

namespace radverify {

/// Of sigma_a + sigma_s at the start.
double least_opacity(const Problem& problem, const DataMap& map);

/// The share of the thinnest layer and of the shortest spell that round-off leaves in doubt.
double blur_of_switches(const DataMap& map);

class Uncollided {
 public:
  /// Follows as much as it can, to well within the settings' tolerance. That may be nothing, as it
  /// is for a steady state, which has no fronts.
  Uncollided(const Problem& problem, const DataMap& map, const TransportSettings& settings,
             bool steady);

  [[nodiscard]] Followed followed() const { return followed_; }
  /// Whether that is all the radiation there is.
  [[nodiscard]] bool is_all() const { return is_all_; }
  /// Adds it to a solution of what has collided.
  void add_to(Solution& solution) const;
  /// Bounds on its error in E, and in F / c, at one of the times.
  [[nodiscard]] Magnitudes error(std::size_t time) const;
  /// Its energy at the last time.
  [[nodiscard]] double final_energy() const;

 private:
  struct Table;
  [[nodiscard]] static std::shared_ptr<const Table> tabulate_rays(
      const Problem& problem, const DataMap& map, const Rays& rays, double t,
      const TransportSettings& settings);

  double c_;
  Followed followed_;
  bool is_all_ = false;
  std::vector<std::shared_ptr<const Table>> tables_;  ///< one for each time, or none
};

}  // namespace radverify
