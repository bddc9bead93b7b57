// Sizes past which a run is refused at once. Each is far above real use.
#pragma once

namespace radverify {

inline constexpr int max_degree = 4;
inline constexpr int max_cells = 1'000'000;
/// Cells times modes times moments or ordinates.
inline constexpr double max_unknowns = 5e7;
inline constexpr double max_steps = 1e9;
/// Unknowns times steps of a moment closure: half a day of computing.
inline constexpr double max_unknown_steps = 1e13;

}  // namespace radverify
