// In a uniform medium with isotropic data g(r), r E(r) solves the slab's problem for the odd data
// x g(|x|). So does r a T^4, and r^2 F is the integral of r times the slope of the slab's F.
#pragma once

#include "references/analytic/tails.hpp"

namespace radverify {

inline constexpr double sphere_table_tolerance = 1e-9;

/// x g(|x|), on both sides of the centre.
Panels odd_extension(const Panels& radial);

struct SphereFields {
  Panels fields;  ///< with no pressure
  /// An error of the slab's tables may be this many times larger in them.
  double amplification = 0;
};

/// From the slab's `AnalyticField`s for x >= 0.
SphereFields sphere_fields(const Panels& slab);

}  // namespace radverify
