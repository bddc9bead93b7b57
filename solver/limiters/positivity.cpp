#include "solver/limiters/positivity.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "solver/closures/realizability.hpp"
#include "solver/common/limits.hpp"

namespace radverify {
namespace {

/// The Legendre polynomials at the points of a cell. A grid with fewer points repeats its last.
template <int Modes>
struct PointBasis {
  static constexpr int points = Modes + 2;
  std::array<std::array<double, Modes>, points> values;

  const double* mode_means;
  int stride;

  explicit PointBasis(const Grid& grid) : mode_means(grid.mode_means()), stride(grid.stride) {
    for (int p = 0; p < points; ++p) {
      std::copy_n(&grid.basis_at_points()[std::min(p, grid.points - 1) * Modes], Modes,
                  values[p].begin());
    }
  }

  /// What the higher modes add to the mean of cell j.
  [[nodiscard]] double shift(const std::array<double, Modes>& mode, int j) const {
    return unrolled_sum<std::min(Modes - 1, 2)>(
        [&](int m) { return mode_means[m * stride + j] * mode[m + 1]; });
  }

  /// The factor for the departure from the mean that keeps the polynomial at or above `floor`.
  [[nodiscard]] double scaling(const std::array<double, Modes>& mode, double shift,
                               double floor) const {
    double dip = 0;
    unrolled<points>([&](int p) {
      dip = larger(dip, shift - unrolled_sum<Modes - 1>(
                                    [&](int m) { return values[p][m + 1] * mode[m + 1]; }));
    });
    // A little less than all of the room, so that round-off leaves the lowest point admissible.
    const double room = larger((mode[0] + shift) * (1 - 1e-13) - floor, 0);
    return dip > room ? room / larger(dip, 1e-300) : 1;
  }
};

/// E + F and E - F are scaled apart, so a beam is not flattened for the sake of its faint return.
template <int Modes>
void scale_two_moments(const Grid& grid, double* energy, double floor, double* flags) {
  const int stride = grid.stride;
  double* flux = energy + Modes * stride;
  for_each_lane(stride, [=, basis = PointBasis<Modes>(grid)](int j) {
    std::array<double, Modes> forward;
    std::array<double, Modes> backward;
    unrolled<Modes>([&](int m) {
      forward[m] = energy[m * stride + j] + flux[m * stride + j];
      backward[m] = energy[m * stride + j] - flux[m * stride + j];
    });
    const double shift_forward = basis.shift(forward, j);
    const double shift_backward = basis.shift(backward, j);
    const double cut_forward = (1 - basis.scaling(forward, shift_forward, floor)) / 2;
    const double cut_backward = (1 - basis.scaling(backward, shift_backward, floor)) / 2;
    energy[j] += cut_forward * shift_forward + cut_backward * shift_backward;
    flux[j] += cut_forward * shift_forward - cut_backward * shift_backward;
    unrolled<Modes - 1>([&](int below) {
      const int m = below + 1;
      energy[m * stride + j] -= cut_forward * forward[m] + cut_backward * backward[m];
      flux[m * stride + j] -= cut_forward * forward[m] - cut_backward * backward[m];
    });
    const double cut =
        (forward[0] > floor ? cut_forward : 0) + (backward[0] > floor ? cut_backward : 0);
    flags[j] = cut > 0 ? 1 : 0;
  });
}

/// One cell's moments, for closures with more than two.
class CellMoments {
 public:
  CellMoments(const Grid& grid, double* fields, int count, int cell)
      : grid_(grid), first_(fields + cell), count_(count), cell_(cell) {}

  /// Returns whether anything changed.
  bool make_realizable() {
    // Near a beam the realizable set is far thinner than a truncation error, and scaling alone
    // would flatten every cell. A trace of isotropic radiation makes room, and once is enough.
    constexpr double most_isotropic = 1e-5;
    double isotropic = 0;
    const MomentArray<double> mean = at_point(0, 0);
    double share = 1;
    for (int p = 0; p < grid_.points; ++p) {
      const MomentArray<double> value = at_point(p, share);
      const auto slack = [&] { return (isotropic / 2 + 1e-12) * mean[0]; };
      while (!is_realizable({value.data(), count_}, slack())) {
        if (isotropic > most_isotropic / 2) {
          share *= realizable_share({mean.data(), count_}, {value.data(), count_}, slack(), 10);
          break;
        }
        isotropic = larger(10 * isotropic, most_isotropic / 1e4);
      }
    }
    if (isotropic > 0 || share < 1) shrink(share, 1 - isotropic);
    return isotropic > 0 || share < 1;
  }

  /// Multiplies all but the means by `share`, and all but the mean energy density by `kept`.
  void shrink(double share, double kept) {
    for (std::size_t l = 0; l < count_; ++l) {
      const double mean = (mode(l, 0) + shift(l)) * (l > 0 ? kept : 1);
      for (int m = 1; m < grid_.modes; ++m) mode(l, m) *= share * kept;
      mode(l, 0) = mean - shift(l);
    }
  }

  [[nodiscard]] double mean_energy() const { return mode(0, 0) + shift(0); }

 private:
  [[nodiscard]] double& mode(std::size_t l, int m) const {
    return first_[(l * grid_.modes + m) * grid_.stride];
  }

  /// What the higher modes add to the mean.
  [[nodiscard]] double shift(std::size_t l) const {
    double sum = 0;
    for (int m = 1; grid_.curved && m < std::min(grid_.modes, 3); ++m) {
      sum += grid_.mode_means()[(m - 1) * grid_.stride + cell_] * mode(l, m);
    }
    return sum;
  }

  [[nodiscard]] MomentArray<double> at_point(int p, double share) const {
    MomentArray<double> value{};
    for (std::size_t l = 0; l < count_; ++l) value[l] = (1 - share) * shift(l);
    for (int m = 0; m < grid_.modes; ++m) {
      const double weight = m == 0 ? 1 : share * grid_.basis_at_points()[p * grid_.modes + m];
      for (std::size_t l = 0; l < count_; ++l) value[l] += weight * mode(l, m);
    }
    return value;
  }

  const Grid& grid_;
  double* first_;
  std::size_t count_;
  int cell_;
};

void scale_many_moments(const Grid& grid, double* fields, int count, double floor, double* flags) {
  for (int cell = 0; cell < grid.cells; ++cell) {
    CellMoments moments(grid, fields, count, cell);
    const bool negligible = !(moments.mean_energy() > floor);
    if (negligible) moments.shrink(0, 1);
    flags[cell] = !negligible && moments.make_realizable() ? 1 : 0;
  }
}

}  // namespace

void scale_to_positive(const Grid& grid, double* field, double* flags) {
  if (grid.modes == 1) return;
  with_constant<2, max_degree + 1>(grid.modes, [&](auto constant) {
    constexpr int modes = constant();
    for_each_lane(grid.stride, [=, stride = grid.stride, basis = PointBasis<modes>(grid)](int j) {
      std::array<double, modes> mode;
      unrolled<modes>([&](int m) { mode[m] = field[m * stride + j]; });
      const double shift = basis.shift(mode, j);
      const double scaling = basis.scaling(mode, shift, 0);
      field[j] += (1 - scaling) * shift;
      unrolled<modes - 1>([&](int m) { field[(m + 1) * stride + j] = scaling * mode[m + 1]; });
      flags[j] = scaling < 1 ? 1 : 0;
    });
  });
}

void scale_to_realizable(const Grid& grid, double* fields, int count, double floor, double* flags) {
  if (grid.modes == 1) return;
  if (count == 1) return scale_to_positive(grid, fields, flags);
  if (count > 2) return scale_many_moments(grid, fields, count, floor, flags);
  with_constant<2, max_degree + 1>(
      grid.modes, [&](auto modes) { scale_two_moments<modes>(grid, fields, floor, flags); });
}

double realizable_share(std::span<const double> safe, std::span<const double> target, double slack,
                        int halvings) {
  if (is_realizable(target, slack)) return 1;
  double share = 0;
  double step = 1;
  MomentArray<double> trial{};
  for (int halving = 0; halving < halvings; ++halving) {
    step /= 2;
    for (std::size_t l = 0; l < safe.size(); ++l) {
      trial[l] = safe[l] + (share + step) * (target[l] - safe[l]);
    }
    if (is_realizable({trial.data(), safe.size()}, slack)) share += step;
  }
  return share;
}

}  // namespace radverify
