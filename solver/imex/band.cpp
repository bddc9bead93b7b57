#include "solver/imex/band.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/common/lanes.hpp"

namespace radverify {

void BandMatrix::reset(int size, int reach) {
  size_ = size;
  reach_ = reach;
  const std::size_t rows = size;
  entries_.assign(rows * (3 * reach + 1), 0);  // pivoting doubles the reach to the right
  multipliers_.resize(rows * reach);
  scales_.resize(rows);
  ends_.resize(rows);
  pivots_.resize(rows);
}

bool BandMatrix::scale_rows() {
  for (int i = 0; i < size_; ++i) {
    double* own = row(i);
    const int first = std::max(i - reach_, 0);
    int end = std::min(i + reach_ + 1, size_);
    while (end > i + 1 && own[end - 1] == 0) --end;
    const double sum = std::transform_reduce(own + first, own + end, 0.0, std::plus<>(),
                                             [](double entry) { return std::abs(entry); });
    if (!(sum > 0 && std::isfinite(sum))) return false;
    ends_[i] = end;
    const double scale = scales_[i] = 1 / sum;
    for (int j = first; j < end; ++j) own[j] *= scale;
  }
  return true;
}

bool BandMatrix::factor() {
  bool regular = false;
  vectorised([&] {
    if (!scale_rows()) return;
    for (int k = 0; k < size_; ++k) {
      const int below = std::min(reach_, size_ - 1 - k);
      int best = k;
      for (int i = k + 1; i <= k + below; ++i) {
        if (std::abs(row(i)[k]) > std::abs(row(best)[k])) best = i;
      }
      double* pivot = row(k);
      if (best != k) {
        std::swap_ranges(pivot + k, pivot + std::max(ends_[k], ends_[best]), row(best) + k);
        std::swap(ends_[k], ends_[best]);
      }
      pivots_[k] = best;
      if (pivot[k] == 0) return;
      const double inverse = pivot[k] = 1 / pivot[k];
      const int end = ends_[k];
      double* multiplier = multipliers_.data() + static_cast<std::size_t>(k) * reach_;
      for (int i = 0; i < below; ++i) {
        double* __restrict own = row(k + 1 + i);
        const double factor = multiplier[i] = own[k] * inverse;
        if (factor == 0) continue;
        for (int j = k + 1; j < end; ++j) own[j] -= factor * pivot[j];
        ends_[k + 1 + i] = std::max(ends_[k + 1 + i], end);
      }
    }
    regular = true;
  });
  return regular;
}

void BandMatrix::solve(std::span<double> values) {
  vectorised([&] {
    double* x = values.data();
    for (int i = 0; i < size_; ++i) x[i] *= scales_[i];
    for (int k = 0; k < size_; ++k) {
      std::swap(x[k], x[pivots_[k]]);
      const double known = x[k];
      const double* multiplier = multipliers_.data() + static_cast<std::size_t>(k) * reach_;
      for (int i = 0; i < std::min(reach_, size_ - 1 - k); ++i)
        x[k + 1 + i] -= multiplier[i] * known;
    }
    for (int k = size_ - 1; k >= 0; --k) {
      const double* own = row(k);
      x[k] = (x[k] - std::transform_reduce(own + k + 1, own + ends_[k], x + k + 1, 0.0)) * own[k];
    }
  });
}

}  // namespace radverify
