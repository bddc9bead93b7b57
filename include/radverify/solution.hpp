// What verification sees of any solver, table or file: fields that can be sampled.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "radverify/geometry.hpp"

namespace radverify {

/// The fields at one point, in the problem's units. NaN stands for "not known".
struct Sample {
  static constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

  double energy = unknown;       ///< E
  double flux = unknown;         ///< F
  double temperature = unknown;  ///< T
  double pressure = unknown;     ///< E times the Eddington factor
  double control = unknown;      ///< delta of a perturbed closure: 1 where it did not act
};

/// The fields at one time.
struct Profile {
  double time = 0;
  /// Increasing, from one end of the domain to the other. The fields are smooth between edges.
  std::vector<double> edges;
  /// The polynomial degree that describes them there: it tells norms how many points to use.
  int degree = 0;
  /// The fields at points of the domain, in any order. On an inner edge: the mean of both sides.
  /// May be called from several threads.
  std::function<std::vector<Sample>(std::span<const double> x)> sample;
  Geometry geometry = Geometry::slab;  ///< norms are weighted with its volume
};

/// Energy, in a slab per unit area: radiation and material together, from the start to the last
/// time. For a steady state: during one light crossing of it.
struct EnergyBalance {
  double initial = 0;
  double final = 0;
  double inflow = 0;    ///< net, through both ends
  double emitted = 0;   ///< by the source and by any forcing
  double absorbed = 0;  ///< lost to a medium that has no material equation

  /// |final - initial - inflow - emitted + absorbed| over the largest of these terms.
  [[nodiscard]] double defect() const;
};

/// How a run went. Shares are fractions of all cells or points, over all steps.
struct Diagnostics {
  int cells = 0;
  int degree = 0;
  std::int64_t steps = 0;
  EnergyBalance energy;
  double largest_reduced_flux = 0;   ///< |F| / (c E) at the scheme's points
  double slope_limited = 0;          ///< share of cells
  double realizability_limited = 0;  ///< share of cells
  double temperature_limited = 0;    ///< share of cells
  double means_repaired = 0;         ///< share of cells whose mean had to be made realizable
  double controlled = 0;             ///< share of points with delta < 1
  double regularised = 0;            ///< share of entropy solves that needed regularising
  std::int64_t implicit_steps = 0;   ///< of `steps`: fully implicit ones, through a slow phase
  double effort = 0;                 ///< of a moment closure, in the cost of its ordinary steps
  double unsettled = 0;              ///< how far, in relative L1, a steady state may be from steady
  std::vector<std::string> notes;    ///< limits that can make this answer wrong
};

struct Solution {
  std::vector<Profile> profiles;  ///< one for each of the problem's times
  Diagnostics diagnostics;
};

}  // namespace radverify
