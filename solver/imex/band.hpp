// A band matrix and its LU factors, with rows scaled and pivoted. Eigen has none for bands, and its
// sparse solver is many times slower on them.
#pragma once

#include <span>
#include <vector>

namespace radverify {

class BandMatrix {
 public:
  /// The numbers that one holds.
  static double storage(int size, int reach) { return 4.0 * size * (reach + 1); }

  /// Makes it 0, with room for entries up to `reach` from the diagonal.
  void reset(int size, int reach);
  /// Where entry (row, 0) would be.
  double* row(int index) {
    return &entries_[static_cast<std::size_t>(index) * 3 * reach_ + reach_];
  }

  /// Replaces the entries by the factors. False if it is singular or not finite.
  bool factor();
  void solve(std::span<double> values);

 private:
  bool scale_rows();

  int size_ = 0;
  int reach_ = 0;
  std::vector<double> entries_;
  std::vector<double> scales_;
  std::vector<int> ends_;  ///< past each row's last entry that is not 0
  std::vector<int> pivots_;
  std::vector<double> multipliers_;  ///< `reach_` for each column
};

}  // namespace radverify
