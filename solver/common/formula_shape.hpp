// What a formula says of itself that no sampling can: where it switches, and bounds over a box.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "radverify/problem.hpp"

namespace radverify {

struct Range {
  double low = 0;
  double high = 0;

  [[nodiscard]] double width() const { return high - low; }
  [[nodiscard]] double magnitude() const { return std::max(std::abs(low), std::abs(high)); }
  [[nodiscard]] bool holds(double value) const { return low <= value && value <= high; }
};

enum Coordinate : std::size_t { x_axis, t_axis };
inline constexpr std::array axes{x_axis, t_axis};

struct Box {
  std::array<Range, 2> along;  ///< by Coordinate
  double temperature = 0;
  Geometry geometry = Geometry::slab;
};

struct Enclosure {
  Range value;         ///< holds every value in the box, to round-off
  bool smooth = true;  ///< no switch that matters lies in the box
};

class FormulaShape {
 public:
  virtual ~FormulaShape() = default;

  [[nodiscard]] virtual bool depends_on(Coordinate axis) const = 0;
  [[nodiscard]] virtual Enclosure enclose(const Box& box) const = 0;
  /// A bound on the magnitude of the fourth derivative, in a box where the formula is smooth.
  [[nodiscard]] virtual double fourth_derivative(Coordinate axis, const Box& box) const = 0;
  /// The places at which a condition, abs, min, max or floor of that variable alone takes another
  /// branch, in order. Nothing if there are too many to find.
  [[nodiscard]] virtual std::optional<std::vector<double>> switches(Coordinate axis,
                                                                    Range range) const = 0;
  /// Of the formula at that place and time, with the temperature in the role of x.
  [[nodiscard]] virtual std::shared_ptr<const FormulaShape> in_temperature(double x,
                                                                           double t) const = 0;
  /// The operations that it takes to bound one box.
  [[nodiscard]] virtual double cost() const = 0;
};

}  // namespace radverify
