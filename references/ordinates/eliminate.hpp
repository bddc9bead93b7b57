// Small linear systems, eight at once.
#pragma once

#include <array>

#include "solver/common/pack.hpp"

namespace radverify {

/// Solves [A | B] for A^-1 B, which replaces B. It does not pivot: upwind matrices have a positive
/// definite symmetric part.
template <std::size_t Size, std::size_t Columns>
void eliminate(std::array<std::array<Pack, Columns>, Size>& rows) {
#pragma GCC unroll 5
  for (std::size_t pivot = 0; pivot < Size; ++pivot) {
    const Pack inverse = Pack::of(1) / rows[pivot][pivot];
#pragma GCC unroll 13
    for (std::size_t j = pivot + 1; j < Columns; ++j) rows[pivot][j] = rows[pivot][j] * inverse;
#pragma GCC unroll 5
    for (std::size_t i = pivot + 1; i < Size; ++i) {
#pragma GCC unroll 13
      for (std::size_t j = pivot + 1; j < Columns; ++j)
        rows[i][j] -= rows[i][pivot] * rows[pivot][j];
    }
  }
#pragma GCC unroll 5
  for (std::size_t known = Size - 1; known > 0; --known) {
#pragma GCC unroll 5
    for (std::size_t i = 0; i < known; ++i) {
      for (std::size_t j = Size; j < Columns; ++j) rows[i][j] -= rows[i][known] * rows[known][j];
    }
  }
}

}  // namespace radverify
