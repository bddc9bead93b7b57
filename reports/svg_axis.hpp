// The range and the ticks of one axis of a plot.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "reports/document.hpp"

namespace radverify {

struct Tick {
  double value = 0;
  std::string label;  ///< empty for a minor tick
};

class AxisScale {
 public:
  /// `values` are the data. `padded` leaves room around them, where the axis sets no limit.
  AxisScale(const Axis& axis, std::span<const double> values, bool padded);

  /// 0 at the lower end and 1 at the upper; NaN for a value that the axis cannot show.
  [[nodiscard]] double share(double value) const;
  [[nodiscard]] const std::vector<Tick>& ticks() const { return ticks_; }
  /// The axis's label, with the power of ten that the ticks leave out.
  [[nodiscard]] const std::string& label() const { return label_; }

 private:
  [[nodiscard]] double transformed(double value) const;
  void add_linear_ticks();
  void add_logarithmic_ticks();

  bool logarithmic_;
  double lower_ = 0;  ///< transformed
  double upper_ = 1;
  std::vector<Tick> ticks_;
  std::string label_;
};

}  // namespace radverify
