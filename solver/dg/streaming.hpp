// The weak derivatives that a geometry needs. In a slab each is d/dx. In a sphere they are tested
// with the area, so that the divergence conserves, and the gradient is its adjoint.
#pragma once

#include "solver/dg/grid.hpp"

namespace radverify {

/// Each takes a function's values at the nodes and on the faces, and writes modes.
class Streaming {
 public:
  explicit Streaming(const Grid& grid);

  /// (r^2 v)' / r^2 + turning (v - other) / r. `other`, at the nodes, may be null for 0.
  void diverge(const double* values, const double* faces, double* result, double turning = 0,
               const double* other = nullptr);

  /// v' - turning v / r.
  void gradient(const double* values, const double* faces, double* result, double turning = 0) {
    diverge(values, faces, result, -2 - turning);
  }

 private:
  const Grid& grid_;
  Rows inverse_areas_;
  Rows nodal_;
  Rows faces_;
};

}  // namespace radverify
