// Running sums over the cells of a box, which may be tens of millions: no error is kept.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "convergence/errors/box_errors.hpp"

namespace radverify {

struct NormSums {
  double sum = 0;
  double squares = 0;
  double largest = 0;

  void add(double magnitude, double volume) {
    sum += volume * magnitude;
    squares += volume * magnitude * magnitude;
    largest = std::max(largest, magnitude);
  }
  void merge(const NormSums& other) {
    *this = {sum + other.sum, squares + other.squares, std::max(largest, other.largest)};
  }
  /// All NaN if a value was.
  [[nodiscard]] Norms norms(double scale) const {
    return std::isnan(sum) ? Norms()
                           : Norms{scale * sum, scale * std::sqrt(squares), scale * largest};
  }
};

/// Of one field in one cell, over its components.
struct CellError {
  double error = 0;  ///< of the last component
  double truth = 0;
  double error_square = 0;
  double truth_square = 0;
  double overlap = 0;
  double rounding = 0;

  void add(double off, double right, double rounded) {
    *this = {off,
             right,
             error_square + off * off,
             truth_square + right * right,
             overlap + off * right,
             rounding + rounded};
  }
};

using PixelRange = std::pair<std::size_t, std::size_t>;  ///< the first and the last

class PixelScale {
 public:
  explicit PixelScale(Range extent) : low_(extent.low), scale_(ErrorMap::pixels / extent.width()) {}

  [[nodiscard]] PixelRange of(const BoxAxis& axis, std::size_t row) const {
    const double centre = (axis.centres[row] - low_) * scale_;
    const double reach = std::max(axis.width(row) * scale_ / 2 - 0.4999, 0.0);
    const auto pixel = [](double at) {
      return static_cast<std::size_t>(std::clamp(at, 0.0, ErrorMap::pixels - 1.0));
    };
    return {pixel(centre - reach), pixel(centre + reach)};
  }

 private:
  double low_;
  double scale_;
};

struct CellPlace {
  std::size_t row;
  double volume;
  PixelRange across;
  PixelRange up;
};

struct FieldSums {
  NormSums error;
  NormSums truth;
  NormSums rounding;
  double overlap = 0;  ///< the integral of error times truth
  std::size_t worst_row = 0;
  double worst_error = 0;
  double worst_truth = 0;
  std::vector<double> pixels = std::vector(ErrorMap::pixels * ErrorMap::pixels, Sample::unknown);

  /// The error of a `vector` has no sign.
  void add(const CellError& cell, const CellPlace& place, bool vector) {
    const double off = vector ? std::sqrt(cell.error_square) : cell.error;
    const double right = vector ? std::sqrt(cell.truth_square) : cell.truth;
    note_worst(place.row, off, right);
    error.add(std::abs(off), place.volume);
    truth.add(std::abs(right), place.volume);
    rounding.add(cell.rounding, place.volume);
    overlap += place.volume * cell.overlap;
    for (std::size_t j = place.up.first; j <= place.up.second; ++j) {
      for (std::size_t i = place.across.first; i <= place.across.second; ++i)
        paint(j * ErrorMap::pixels + i, off);
    }
  }

  void merge(const FieldSums& other) {
    note_worst(other.worst_row, other.worst_error, other.worst_truth);
    error.merge(other.error);
    truth.merge(other.truth);
    rounding.merge(other.rounding);
    overlap += other.overlap;
    for (std::size_t i = 0; i < pixels.size(); ++i) {
      if (!std::isnan(other.pixels[i])) paint(i, other.pixels[i]);
    }
  }

 private:
  void note_worst(std::size_t row, double off, double right) {
    if (std::abs(off) > std::abs(worst_error))
      worst_row = row, worst_error = off, worst_truth = right;
  }
  void paint(std::size_t pixel, double off) {
    if (!(std::abs(pixels[pixel]) >= std::abs(off))) pixels[pixel] = off;
  }
};

/// Errors in narrow bins of x. What a straight line in each bin leaves of them is their scatter.
class ScatterBins {
 public:
  ScatterBins(Range range, std::size_t count) : range_(range), bins_(count) {}

  void add(double x, double error, double volume) {
    const double place = (x - range_.low) / range_.width() * static_cast<double>(bins_.size());
    const std::size_t index = std::min(static_cast<std::size_t>(place), bins_.size() - 1);
    bins_[index].merge({volume, place - static_cast<double>(index), error});
  }

  void merge(const ScatterBins& other) {
    for (std::size_t i = 0; i < bins_.size(); ++i) bins_[i].merge(other.bins_[i]);
  }

  [[nodiscard]] double scattered_squares() const {
    double sum = 0;
    for (const Bin& bin : bins_) {
      const double by_slope = bin.xx > 1e-12 * bin.weight ? bin.xe * bin.xe / bin.xx : 0;
      sum += std::max(bin.ee - by_slope, 0.0);
    }
    return sum;
  }

  [[nodiscard]] std::vector<double> filled_places() const {
    std::vector<double> places;
    for (std::size_t i = 0; i < bins_.size(); ++i) {
      if (bins_[i].weight == 0) continue;
      places.push_back(range_.low + range_.width() * (static_cast<double>(i) + bins_[i].x) /
                                        static_cast<double>(bins_.size()));
    }
    return places;
  }

 private:
  /// Means, and sums of products about them, which do not cancel.
  struct Bin {
    double weight = 0, x = 0, e = 0, xx = 0, xe = 0, ee = 0;

    void merge(const Bin& other) {
      if (other.weight == 0) return;
      const double share = other.weight / (weight + other.weight);
      const double dx = other.x - x;
      const double de = other.e - e;
      *this = {weight + other.weight,
               x + share * dx,
               e + share * de,
               xx + other.xx + weight * share * dx * dx,
               xe + other.xe + weight * share * dx * de,
               ee + other.ee + weight * share * de * de};
    }
  };

  Range range_;
  std::vector<Bin> bins_;
};

}  // namespace radverify
