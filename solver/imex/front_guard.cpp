#include "solver/imex/front_guard.hpp"

#include <algorithm>
#include <cmath>

namespace radverify {

namespace {

/// The contrast of neighbouring means, their difference over their sum, up to which the correction
/// is left whole: a ratio of 3.
constexpr double resolved_contrast = 0.5;

/// At a bare front the diffusivity B falls to sqrt(B c h) over this. With a cap of c h itself the
/// front would have the same structure on every mesh, and so its error.
constexpr double front_damping = 24;

/// Extrapolating the coefficients is stable while gamma speed^2 / B, times the square of the
/// extrapolation's gain, is below this. Towards it, their latest values take over.
constexpr double extrapolation_limit = 2;

/// A shock needs cells far thinner than B / c; this is the B / (c h) at which one counts half. In
/// thicker cells a steep E is a smooth layer, through which the correction's variable changes too.
constexpr double thin_cell = 100;

/// Of the largest E. A step down to less than this is a front into the dark, not a shock.
constexpr double least_lit_share = 1e-4;

}  // namespace

FrontGuard::FrontGuard(const Grid& grid)
    : grid_(grid), contrast_(grid.rows(3)), cells_(grid.rows(4)) {
  std::fill_n(cells_[0], 2 * grid.stride, 1.0);
}

/// Into the dark, E falls steeply at face after face. At a shock it does so once, and damping there
/// lets the shock slip, by an error that falls only as sqrt(h) and that coarse meshes hide. So a
/// lone face between lit cells counts only by the square of its contrast.
void FrontGuard::find_sustained_falls(const double* mean_energy) {
  const double* contrast = contrast_[0];
  double* lesser = contrast_[1];
  for_each_lane(grid_.cells, [=](int j) { lesser[j] = smaller(contrast[j], contrast[j + 1]); });
  const double dark = least_lit_share * row_largest(mean_energy, grid_.stride) + 1e-290;
  grid_.join_traces(0, 0, contrast_[2], [=](int left, int right, int face) {
    const double darker = larger(smaller(mean_energy[left], mean_energy[right]), 0);
    const double lit = darker / (darker + dark);
    const double alone = contrast[face] * (1 - lit * (1 - contrast[face]));
    return larger(larger(lesser[left], lesser[right]), alone);
  });
}

void FrontGuard::find_fronts(const double* mean_energy, const double* mean_free_path,
                             double diffusion, double gamma, int order) {
  const double* path = mean_free_path + grid_.nodes / 2 * grid_.stride;
  const double* mirrored_path = mean_free_path + (grid_.nodes - 1) / 2 * grid_.stride;
  grid_.join_traces(0, 0, contrast_[0], [=](int left, int right, int) {
    const double contrast =
        std::abs(mean_energy[right] - mean_energy[left]) /
        larger(std::abs(mean_energy[right]) + std::abs(mean_energy[left]), 1e-290);
    // E may jump at the edge of a void, which no gradient crosses.
    return smaller(path[left] + mirrored_path[left], path[right] + mirrored_path[right]) > 0
               ? contrast
               : 0;
  });
  find_sustained_falls(mean_energy);
  const double amplification = (1 << order) - 1;
  for_each_lane(grid_.stride, [=, face = contrast_[0], sustained = contrast_[2],
                               inverse = grid_.inverse_widths(), resolved = cells_[0],
                               kept = cells_[1], shock = cells_[2], steep = cells_[3]](int j) {
    const double diffusivity = diffusion * (path[j] + mirrored_path[j]) / 2;
    const double contrast = larger(face[j], face[j + 1]);
    // Twice the contrast is the change of log E across a cell.
    const double gain = amplification * 2 * contrast * inverse[j];
    resolved[j] = clamped(extrapolation_limit - gain * gain * gamma * diffusivity, 0, 1);
    const double thinness = diffusivity * inverse[j] / thin_cell;
    shock[j] = (1 - resolved[j]) * thinness * thinness / (1 + thinness * thinness);
    const double strength = smaller(contrast / resolved_contrast, 1);
    steep[j] = shock[j] * strength * strength;
    const double excess = larger(larger(sustained[j], sustained[j + 1]) - resolved_contrast, 0) /
                          (1 - resolved_contrast);
    kept[j] = 1 / (1 + front_damping * excess * excess * std::sqrt(diffusivity * inverse[j]));
  });
}

void FrontGuard::temper(double* extrapolated, const double* latest) const {
  for (int n = 0; n < grid_.nodes; ++n) {
    for_each_lane(grid_.stride,
                  [value = extrapolated + n * grid_.stride, last = latest + n * grid_.stride,
                   resolved = cells_[0], kept = cells_[1]](int j) {
                    value[j] = kept[j] * (last[j] + resolved[j] * (value[j] - last[j]));
                  });
  }
}

}  // namespace radverify
