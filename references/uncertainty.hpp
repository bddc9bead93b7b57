// Uncertainties from the distance between two solutions.
#pragma once

#include <array>
#include <span>

#include "references/reference.hpp"

namespace radverify {

/// Of the magnitude of a function.
struct Magnitudes {
  double integral = 0;
  double largest = 0;
};

struct FieldDistance {
  Magnitudes gap;
  Magnitudes size;  ///< of the first of the two
};

/// Of E, F and T.
using Distances = std::array<FieldDistance, 3>;

/// Over the whole domain, but with the maxima over `points`, if there are any.
Distances distances(const Profile& profile, const Profile& other,
                    std::span<const double> points = {});

/// The maxima alone.
Distances distances_at(const Profile& profile, const Profile& other,
                       std::span<const double> points);

/// Each gap over its size.
Uncertainty relative(const Distances& distances);

/// How far `other` lies from `profile`, relative to `profile`. Maxima are over `points`, if any.
inline Uncertainty difference(const Profile& profile, const Profile& other,
                              std::span<const double> points = {}) {
  return relative(distances(profile, other, points));
}

/// The largest uncertainty of E at any time. NaN counts as infinite.
double worst_energy_error(std::span<const Uncertainty> uncertainty, ToleranceNorm norm);

}  // namespace radverify
