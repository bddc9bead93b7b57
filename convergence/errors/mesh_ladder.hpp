// One model on three meshes, each with twice the cells of the last, and the mesh error of the
// finest. docs/comparison.md gives the formulas.
#pragma once

#include <array>
#include <vector>

#include "convergence/errors/norms.hpp"
#include "references/reference.hpp"

namespace radverify {

/// In the units of the norms.
struct MeshSteps {
  Norms coarse;  ///< the difference of the two coarser runs
  Norms fine;    ///< of the two finer ones
  Norms error;   ///< the estimate for the finest
};

class MeshLadder {
 public:
  /// Samples the profiles, which go from coarse to fine, at `x`.
  MeshLadder(const std::array<const Profile*, 3>& profiles, std::span<const double> x, double c);

  [[nodiscard]] const std::vector<Sample>& finest() const { return samples_.back(); }

  /// There is a weight for each point.
  [[nodiscard]] MeshSteps steps(Field field, std::span<const double> weights) const;

 private:
  /// The norms of the finer difference's means over the cells of the coarsest mesh.
  [[nodiscard]] Norms lasting(Field field, std::span<const double> weights) const;

  std::array<std::vector<Sample>, 3> samples_;
  std::size_t coarse_cells_;
  std::vector<std::size_t> coarse_cell_of_;  ///< each point
  double c_;
};

/// The estimated error of `fine` over the whole domain, relative to it. `unsettled` is added.
Uncertainty mesh_uncertainty(const Profile& coarse, const Profile& medium, const Profile& fine,
                             double c, double unsettled = 0);

}  // namespace radverify
