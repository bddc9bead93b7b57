// Functions of one variable as piecewise Chebyshev series.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "radverify/problem.hpp"
#include "solver/common/data_map.hpp"

namespace radverify {

class Panels {
 public:
  static constexpr int terms = 16;
  using Function = std::function<void(double x, std::span<double> values)>;

  Panels() = default;
  /// Halves the panels between `seeds` until the last terms of every component are below
  /// `tolerance` times the largest value. The function may jump at a seed.
  /// Throws InputError if it is too rough.
  Panels(std::vector<double> seeds, int components, const Function& function, double tolerance);

  /// The first components, as many as fit. On an edge, the panel to the right counts; outside,
  /// the nearest end.
  void evaluate(double x, std::span<double> values) const;
  [[nodiscard]] double integral(int component) const;

  /// Of the first component, at y in [-1, 1] of a panel.
  [[nodiscard]] double value(int panel, double y) const;
  [[nodiscard]] double slope(int panel, double y, int component = 0) const;
  /// Of the first component.
  [[nodiscard]] double operator()(double x) const;
  /// Of the first component, from x over `way`, which may be negative; all within the panel.
  [[nodiscard]] double integral_over(int panel, double x, double way) const;
  /// The sum of the magnitudes of a panel's terms from `first` on, in its worst component.
  [[nodiscard]] double terms_from(int panel, int first) const;

  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }
  [[nodiscard]] int size() const { return static_cast<int>(edges_.size()) - 1; }
  [[nodiscard]] double largest() const { return largest_; }

 private:
  struct Place {
    int panel;
    double y;
  };
  [[nodiscard]] Place locate(double x) const;
  std::vector<double> fit(double left, double right, const Function& function);
  void append(double left, double right, const std::vector<double>& series,
              const Function& function, double tolerance);

  int components_ = 0;
  double largest_ = 0;
  double narrowest_ = 0;
  std::vector<double> edges_;
  std::vector<double> series_;  ///< [panel][term][component]
};

/// A coefficient at one time, to 1e-12 of its largest value and checked at dense points.
Panels tabulate(const Coefficient& coefficient, const Problem& problem, double t);

/// Appends `count` points that close in on `target`, from `target + offset`, by a factor of 4 each.
void grade_towards(std::vector<double>& points, double target, double offset, int count);

}  // namespace radverify
