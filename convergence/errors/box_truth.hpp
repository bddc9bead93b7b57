// What a file in two or three dimensions should hold: a solution that has as many, or a slab's or
// a sphere's reference laid into its box.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>

#include "convergence/errors/box_cells.hpp"
#include "expression/point_program.hpp"
#include "mms/box_equations.hpp"
#include "radverify/solution.hpp"

namespace radverify {

/// Coordinates along each axis; all 0 for one that there is not.
using BoxPoints = std::array<std::vector<double>, 3>;

/// In the order of `BoxTruth`'s results.
inline constexpr std::array box_fields{Field::energy, Field::flux_x, Field::flux_y, Field::flux_z,
                                       Field::temperature};

/// Field k at point i is at [k * count + i].
class BoxTruth {
 public:
  BoxTruth(const BoxEquations& equations, double time);
  /// A slab goes on through its periodic ends and mirrors. Elsewhere beyond the domain, E is NaN.
  BoxTruth(const Problem& problem, Profile profile, const BoxCells& cells);

  [[nodiscard]] std::vector<double> at(const BoxPoints& points) const;
  /// Over cells, by a Gauss rule of so many points along each axis. For formulas, 1 stands for the
  /// centre's value with its second derivatives, which is of fourth order too.
  [[nodiscard]] std::vector<double> means(const BoxPoints& centres, const BoxPoints& widths,
                                          int rule) const;
  /// The least `rule` that `means` takes.
  [[nodiscard]] int cheapest_rule() const { return formulas_ ? 1 : 2; }

  struct Placed {
    double x = 0;                       ///< of the slab or sphere; NaN beyond it
    double unbounded = 0;               ///< the same, and beyond it too
    std::array<double, 3> direction{};  ///< of its F
  };
  [[nodiscard]] Placed place(std::array<double, 3> point) const;

 private:
  [[nodiscard]] std::vector<double> evaluate(const PointProgram& program,
                                             const BoxPoints& points) const;

  std::size_t dimensions_;
  double time_;
  std::optional<PointProgram> formulas_;
  std::optional<PointProgram> with_bends_;  ///< the fields, then their second derivatives by axis
  const Problem* problem_ = nullptr;
  Profile profile_;
  std::vector<double> normal_;
  std::vector<double> centre_;
};

}  // namespace radverify
