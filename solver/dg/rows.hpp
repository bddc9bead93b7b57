// Storage for vector kernels: a row holds one quantity for every cell, so that cells fill the
// lanes.
#pragma once

#include <boost/align/aligned_allocator.hpp>
#include <cstddef>
#include <initializer_list>
#include <span>
#include <vector>

#include "solver/common/lanes.hpp"

namespace radverify {

/// Contiguous rows of equal length, a multiple of `lane_count`, all 0 at first.
/// Kernels may read one entry before the first row and one after the last.
class Rows {
 public:
  Rows() = default;
  Rows(int count, int stride)
      : stride_(stride), size_(count * stride), values_(size_ + 2 * lane_count) {}

  double* operator[](int row) { return values_.data() + lane_count + row * stride_; }
  const double* operator[](int row) const { return values_.data() + lane_count + row * stride_; }
  /// Entries in all rows.
  [[nodiscard]] int size() const { return size_; }

 private:
  int stride_ = 0;
  int size_ = 0;
  std::vector<double, boost::alignment::aligned_allocator<double, lane_count * sizeof(double)>>
      values_;
};

/// A weighted sum of rows, built term by term.
class RowSum {
 public:
  static constexpr int max_terms = 10;

  RowSum() = default;
  RowSum(std::initializer_list<std::pair<double, const double*>> terms) {
    for (const auto& [weight, row] : terms) add(weight, row);
  }

  void add(double weight, const double* row) {
    weights_[terms_] = weight;
    rows_[terms_++] = row;
  }

  [[nodiscard]] int terms() const { return terms_; }

  /// Writes `count` entries of the sum to `out`, which may be one of the rows.
  void write(double* out, int count) const;

  /// Writes one sum of the same rows for each line of `matrix`, which replaces the weights, to
  /// consecutive rows of `out`. Where `scale` is given, each entry is multiplied by its own.
  void write_each(std::span<const double> matrix, double* out, int stride,
                  const double* scale = nullptr) const;

 private:
  double weights_[max_terms];
  const double* rows_[max_terms];
  int terms_ = 0;
};

/// Reductions over a multiple of `lane_count` entries, in an order that no vector width changes.
double row_sum(const double* row, int count);
double row_dot(const double* row, const double* other, int count);
/// The largest magnitude; NaN is passed over.
double row_largest(const double* row, int count);

/// Calls `body(begin, end)` for each run of whole vectors in which `weights`, none negative, are
/// not all 0.
template <class Body>
void for_each_weighted_range(const double* weights, int count, const Body& body) {
  const auto weighted = [&](int first) {
    return first < count && unrolled_sum<lane_count>([&](int j) { return weights[first + j]; }) > 0;
  };
  for (int begin = 0; begin < count; begin += lane_count) {
    int end = begin;
    while (weighted(end)) end += lane_count;
    if (end == begin) continue;
    body(begin, end);
    begin = end;
  }
}

/// Rounds weights that should sum to 1 so that they do, exactly: otherwise every step would change
/// the total energy by the same round-off.
void make_sum_exactly_one(std::span<double> weights);

}  // namespace radverify
