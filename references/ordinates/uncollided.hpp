// The part of the boundary beams that has not collided yet. Taken along its characteristics, its
// fronts stay sharp, and what is left for the ordinates is continuous.
#pragma once

#include <vector>

#include "radverify/problem.hpp"
#include "references/ordinates/grid.hpp"

namespace radverify {

class UncollidedBeams {
 public:
  /// There is a beam, and the opacity along it depends on neither time nor temperature.
  static bool apply_to(const Problem& problem);

  UncollidedBeams(const Problem& problem, NodalGrid grid);

  struct Moments {
    double energy = 0;
    double flux = 0;  ///< F / c
  };
  [[nodiscard]] Moments at(double x, double t) const;
  /// The L2 projection of their E on the grid.
  void project(double t, std::span<double> energy) const;
  /// Where they may jump, in order.
  [[nodiscard]] std::vector<double> fronts(double t) const;

 private:
  /// One crossing of the domain. A beam that is reflected has two.
  struct Leg {
    Coefficient energy;
    double source_end;
    int heading;
    double crossings_before;
    std::vector<double> transmitted;  ///< at the nodes
  };

  [[nodiscard]] double depth(double x) const;
  [[nodiscard]] double transmitted(const Leg& leg, double x) const;
  [[nodiscard]] double sent(const Leg& leg, double x, double t) const;
  void project_across_fronts(int cell, double t, std::span<const double> fronts,
                             std::span<double> energy) const;

  NodalGrid grid_;
  double c_;
  std::vector<double> start_times_;
  std::vector<double> opacity_;
  std::vector<double> depth_at_edges_{0};
  std::vector<Leg> legs_;
};

}  // namespace radverify
