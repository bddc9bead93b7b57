// The sweep in a sphere, where a ray's mu grows as it flies:
//
//   mu dI/dr + (1 - mu^2) / r dI/dmu + total I = rate * start + isotropic * emission.
//
// It is upwind DG in mu as in r. So it runs from mu = -1 to 1, and solves one cell and one interval
// of mu at a time. It conserves energy, and keeps a uniform isotropic intensity exactly.
#pragma once

#include "references/ordinates/sweep.hpp"

namespace radverify {

class SphereSweep {
 public:
  /// `directions` are in intervals.
  SphereSweep(const NodalGrid& grid, const Directions& directions, const EndCoupling& ends);

  /// As `sweep`.
  double operator()(const SweepProblem& problem, std::span<Pack> intensity,
                    std::span<double> energy);
  /// Of the last call, in passes over the whole sphere.
  [[nodiscard]] double effort() const { return effort_; }

 private:
  /// (1 - mu^2) dI/dmu on one interval, over |mu|, is matrix I - entry I_in.
  struct Turning {
    std::array<Pack, lane_count> matrix{};  ///< by columns
    Pack entry{};
    Pack exit{};  ///< I_out is its product with I
  };

  /// Of one cell and heading, for each interval of mu. They last while the opacity and the step do.
  struct Factors {
    int owner = -1;
    std::vector<double> total;
    std::vector<Pack> storage;
  };

  [[nodiscard]] Turning turning_on(int heading, int pack) const;
  /// Inwards, then outwards. Returns what leaves through the outer surface.
  std::vector<Pack> pass(const SweepProblem& problem, std::vector<Pack> outer_inflow,
                         std::span<Pack> intensity, std::span<double> energy);
  void close_outer_mirror(const SweepProblem& problem, std::span<Pack> intensity,
                          std::span<double> energy);
  template <std::size_t Nodes>
  void factor(const SweepProblem& problem, int heading, int cell, int pack, Pack* storage) const;
  template <std::size_t Nodes>
  void cross_cell(const SweepProblem& problem, int heading, int cell, std::span<Pack> flow,
                  std::span<Pack> intensity, std::span<double> energy);

  const NodalGrid& grid_;
  const Directions& directions_;
  EndCoupling ends_;
  std::array<std::vector<Turning>, headings> turnings_;
  std::vector<Factors> factors_;
  std::vector<double> turned_;  ///< at each node: the intensity at the last edge in mu
  std::vector<Pack> mirrored_;  ///< what an outer mirror returned last
  double net_inflow_ = 0;
  double effort_ = 0;
};

}  // namespace radverify
