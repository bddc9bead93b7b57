#include "solver/imex/shock_path.hpp"

#include <algorithm>
#include <cmath>

namespace radverify {
namespace {

/// The chord takes over fully once the E of a cell's faces differ by this share of their sum. With
/// no ramp it would jump where the brighter face changes sides, and break a solution's symmetry.
constexpr double chord_contrast = 0.25;

enum FaceRow { face_energy, face_jump };
enum CellRow { curve_energy, curve_flux, curve_share, chord_weight, chord_slope };

}  // namespace

ShockPath::ShockPath(const Grid& grid, const Closure& closure)
    : grid_(grid),
      closure_(closure),
      faces_(grid.rows(2)),
      cells_(grid.rows(5)),
      gradient_(grid.rows(grid.nodes)) {}

void ShockPath::see_energy(const double* faces, const double* gradient) {
  std::copy_n(faces, grid_.cells + 1, faces_[face_energy]);
  std::copy_n(gradient, gradient_.size(), gradient_[0]);
}

void ShockPath::see_flux_jumps(const double* faces) {
  std::copy_n(faces, grid_.cells + 1, faces_[face_jump]);
}

void ShockPath::choose_curves(const double* face_values) {
  for_each_lane(
      grid_.cells, [=, energy = faces_[face_energy], jump = faces_[face_jump],
                    through_energy = cells_[curve_energy], through_flux = cells_[curve_flux],
                    share = cells_[curve_share]](int j) {
        const double left = larger(energy[j], 0);
        const double right = larger(energy[j + 1], 0);
        const double left_flux = face_values[j] + jump[j];
        const double right_flux = face_values[j + 1] + jump[j + 1];
        through_energy[j] = larger(left, right);
        through_flux[j] = left > right ? left_flux : right_flux;
        share[j] = smaller(std::abs(right - left) / (chord_contrast * (left + right) + 1e-290), 1);
      });
}

void ShockPath::add_chords(const double* shock, const double* energy_diffusion,
                           const double* flux_diffusion, double* drive) {
  double* weight = cells_[chord_weight];
  double* slope = cells_[chord_slope];
  for_each_lane(grid_.stride,
                [=, share = cells_[curve_share]](int j) { weight[j] = shock[j] * share[j]; });
  for_each_weighted_range(weight, grid_.stride, [&](int begin, int end) {
    closure_.level_chords({.size = end - begin,
                           .energy = cells_[curve_energy] + begin,
                           .flux = cells_[curve_flux] + begin,
                           .from = faces_[face_energy] + begin,
                           .to = faces_[face_energy] + begin + 1,
                           .slope = slope + begin});
    for (int n = 0; n < grid_.nodes; ++n) {
      for_each_lane(end - begin, [=, first = n * grid_.stride, gradient = gradient_[0]](int k) {
        const int j = begin + k;
        const int i = first + j;
        drive[i] += weight[j] * (energy_diffusion[i] + flux_diffusion[i] * slope[j]) * gradient[i];
      });
    }
  });
}

}  // namespace radverify
