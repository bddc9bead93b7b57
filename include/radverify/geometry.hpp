#pragma once

#include <numbers>

namespace radverify {

/// In a sphere x is the radius, F the radial flux, and mu the cosine to the outward direction.
enum class Geometry { slab, sphere };

/// Of the surface at x, so that a volume is its integral over x. A slab's is 1.
constexpr double area_at(Geometry geometry, double x) {
  return geometry == Geometry::sphere ? 4 * std::numbers::pi * x * x : 1;
}

constexpr double volume_between(Geometry geometry, double from, double to) {
  const double mean_area =
      (area_at(geometry, from) + 4 * area_at(geometry, (from + to) / 2) + area_at(geometry, to)) /
      6;
  return (to - from) * mean_area;
}

}  // namespace radverify
