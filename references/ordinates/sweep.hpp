// The two linear solves of an implicit step: a sweep along every ordinate with scattering held
// fixed, and a two-stream estimate of what the scattering then adds.
#pragma once

#include "radverify/problem.hpp"
#include "references/ordinates/grid.hpp"

namespace radverify {

/// What the ends of the domain return of the radiation that leaves.
struct EndCoupling {
  explicit EndCoupling(const Problem& problem)
      : periodic(problem.left.type == BoundaryType::periodic),
        reflects{problem.left.type == BoundaryType::reflecting,
                 problem.right.type == BoundaryType::reflecting} {}

  bool periodic;
  std::array<bool, headings> reflects;  ///< the end where that heading enters
};

using EndIntensities = std::array<std::vector<Pack>, headings>;

/// mu dI/dx + total I = rate * start + isotropic * emission
struct SweepProblem {
  double rate = 0;
  std::span<const Pack> start;
  std::span<const double> total;
  std::span<const double> emission;
  EndIntensities inflow;  ///< at open ends
};

/// Fills `intensity` and its sum `energy`, and returns the net flux / c into the domain.
double sweep(const NodalGrid& grid, const Directions& directions, const EndCoupling& ends,
             const SweepProblem& problem, std::span<Pack> intensity, std::span<double> energy);

/// Solves the transport equation, scattering included, for one pair of directions. As it shares
/// the sweep's discretisation, it accelerates the iteration however thick the cells are, and
/// adding it to a sweep restores the energy balance.
class TwoStream {
 public:
  TwoStream(const NodalGrid& grid, const EndCoupling& ends, double mu);

  /// +-mu dI/dx + total I = (scattering E + source) / 2, with nothing coming in at open ends.
  /// Fills E and F / c, and returns the net flux / c into the domain.
  double solve(std::span<const double> total, std::span<const double> scattering,
               std::span<const double> source, std::span<double> energy, std::span<double> flux);

 private:
  /// What leaves a cell along each heading: per unit entering along each, and from its source.
  using Response = std::array<std::array<double, 3>, headings>;
  using Streams = std::array<double, headings>;

  template <std::size_t Nodes, class Equations>
  void bend(int cell, int lane, Equations& rows) const;
  template <std::size_t Nodes>
  void respond(int first_cell, std::span<const double> total, std::span<const double> scattering,
               std::span<const double> source);
  Streams connect(Streams inflow, double source_weight);
  Streams closing_inflow(Streams from_source);

  const NodalGrid& grid_;
  EndCoupling ends_;
  double mu_;
  std::vector<Response> responses_;
  std::vector<Pack> interior_;  ///< [pack of cells][heading][node][the three causes]
  std::vector<double> albedo_;
  std::vector<Streams> at_edges_;
};

}  // namespace radverify
