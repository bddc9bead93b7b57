// A square matrix whose columns are `Blocks` packs long, and its LU factors.
#pragma once

#include <array>

#include "solver/common/pack.hpp"

namespace radverify {

template <std::size_t Blocks>
class PackMatrix {
 public:
  using Vector = std::array<Pack, Blocks>;
  static constexpr std::size_t size = Blocks * lane_count;
  /// Each column has one pack more, since L and U both need the one on the diagonal.
  static constexpr std::size_t packs = size * (Blocks + 1) + Blocks;

  explicit PackMatrix(Pack* storage) : storage_(storage) {}

  /// To fill before `factor`.
  [[nodiscard]] Pack* column(std::size_t j) const { return storage_ + j * (Blocks + 1); }

  /// It does not pivot: upwind matrices have a positive definite symmetric part.
  void factor() const {
    unrolled<Blocks>([&](std::size_t block) {
      for (std::size_t lane = 0, j = block * lane_count; lane < lane_count; ++lane, ++j) {
        Pack* own = column(j);
        const double inverse = inverse_pivots()[block].lane[lane] = 1 / own[block].lane[lane];
        Vector below;
        for (std::size_t i = block; i < Blocks; ++i) below[i] = inverse * own[i];
        for (std::size_t i = 0; i < lane_count; ++i) {
          (i <= lane ? below[block] : own[block]).lane[i] = 0;
        }
        own[block].lane[lane] = 0;
        for (std::size_t i = block; i < Blocks; ++i) own[i + 1] = below[i];
        for (std::size_t k = j + 1; k < size; ++k) {
          Pack* other = column(k);
          const double factor = other[block].lane[lane];
          for (std::size_t i = block; i < Blocks; ++i) other[i] -= factor * below[i];
        }
      }
    });
  }

  [[nodiscard]] Vector solve(Vector x) const {
    unrolled<Blocks>([&](std::size_t block) {
      unrolled<lane_count>([&](std::size_t lane) {
        const Pack* below = column(block * lane_count + lane) + 1;
        const double known = x[block].lane[lane];
        for (std::size_t i = block; i < Blocks; ++i) x[i] -= known * below[i];
      });
    });
    unrolled<Blocks>([&](std::size_t from_end) {
      const std::size_t block = Blocks - 1 - from_end;
      unrolled<lane_count>([&](std::size_t lanes_left) {
        const std::size_t lane = lane_count - 1 - lanes_left;
        const Pack* above = column(block * lane_count + lane);
        const double known = x[block].lane[lane] * inverse_pivots()[block].lane[lane];
        for (std::size_t i = 0; i <= block; ++i) x[i] -= known * above[i];
      });
      x[block] = x[block] * inverse_pivots()[block];
    });
    return x;
  }

 private:
  [[nodiscard]] Pack* inverse_pivots() const { return column(size); }

  Pack* storage_;
};

}  // namespace radverify
