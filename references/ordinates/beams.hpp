// The uncollided part of the boundary beams, as a source for the ordinates. On an ordinate of its
// own a beam's front would be smeared, and nothing averages that out. The opacity must depend on x
// alone.
#pragma once

#include <vector>

#include "radverify/problem.hpp"
#include "references/ordinates/grid.hpp"

namespace radverify {

class UncollidedBeams {
 public:
  UncollidedBeams(const Problem& problem, const NodalGrid& grid);

  /// The L2 projection of their E on the grid.
  void project(double t, std::span<double> energy) const;

 private:
  /// One crossing of the domain. A beam that is reflected has two.
  struct Leg {
    Coefficient energy;
    double source_end;
    int heading;
    double crossings_before;
    std::vector<double> transmitted;  ///< at the nodes
  };

  [[nodiscard]] double energy_at(double x, double t) const;
  /// Where they may jump, in order.
  [[nodiscard]] std::vector<double> fronts(double t) const;
  [[nodiscard]] double depth(double x) const;
  [[nodiscard]] double transmitted(const Leg& leg, double x) const;
  [[nodiscard]] double sent(const Leg& leg, double x, double t) const;
  void project_across_fronts(int cell, double t, std::span<const double> fronts,
                             std::span<double> energy) const;

  const NodalGrid& grid_;
  double c_;
  std::vector<double> start_times_;
  std::vector<double> opacity_;
  std::vector<double> depth_at_edges_{0};
  std::vector<Leg> legs_;
};

}  // namespace radverify
