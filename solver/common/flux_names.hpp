#pragma once

#include <array>

namespace radverify {

/// The word for each BoundaryFlux.
inline constexpr std::array boundary_flux_names{"auto", "kinetic", "marshak", "riemann", "ghost"};

}  // namespace radverify
