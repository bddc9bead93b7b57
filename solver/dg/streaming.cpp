#include "solver/dg/streaming.hpp"

namespace radverify {

Streaming::Streaming(const Grid& grid) : grid_(grid) {
  if (!grid.curved) return;
  inverse_areas_ = nodal_ = grid.rows(grid.nodes);
  faces_ = grid.rows(1);
  for (int i = 0; i < nodal_.size(); ++i) {
    inverse_areas_[0][i] = grid.node_areas()[i] > 0 ? 1 / grid.node_areas()[i] : 0;
  }
}

void Streaming::diverge(const double* values, const double* faces, double* result, double turning,
                        const double* other) {
  if (!grid_.curved) return grid_.differentiate(values, faces, result);
  const auto multiply = [](const double* a, const double* b, Rows& product) {
    for_each_lane(product.size(), [=, out = product[0]](int i) { out[i] = a[i] * b[i]; });
  };
  multiply(values, grid_.node_areas(), nodal_);
  multiply(faces, grid_.face_areas(), faces_);
  grid_.differentiate(nodal_[0], faces_[0], result);
  grid_.to_nodes(result, nodal_[0]);
  for_each_lane(
      nodal_.size(),
      [=, sum = nodal_[0], inverse = inverse_areas_[0], curvature = grid_.curvatures(),
       share = other != nullptr ? 1.0 : 0.0, less = other != nullptr ? other : values](int i) {
        sum[i] = sum[i] * inverse[i] + turning * curvature[i] * (values[i] - share * less[i]);
      });
  grid_.to_modes(nodal_[0], result);
}

}  // namespace radverify
