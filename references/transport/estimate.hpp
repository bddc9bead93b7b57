// How far a run of the ordinates may be from the truth.
//
// The main term is its distance from a run with fewer cells, ordinates and steps. The others are
// for what two runs could miss alike: a point at which they cross, a wave that long steps damp, the
// directions below the lowest ordinate, a ripple that too few ordinates keep alive, a smeared
// pulse, data that neither integrates well, and round-off.
#pragma once

#include "references/ordinates/run.hpp"
#include "references/transport/uncollided.hpp"

namespace radverify {

/// The least cosine at which the intensity has a feature: the least optical thickness of a layer,
/// or of the way from a point to an edge, unless the light has had no time to cross it.
double grazing_scale(const Problem& problem, const DataMap& map, std::span<const double> points,
                     bool steady);

/// The smooth ups and downs of data whose radiation flies on ordinates.
struct Ripples {
  double height = 0;     ///< in E
  double variation = 0;  ///< the sum of all rises and falls
  double wavenumber = 0;
};

class ErrorEstimate {
 public:
  ErrorEstimate(const Problem& problem, const DataMap& map, const Uncollided& uncollided,
                const TransportSettings& settings, bool steady);

  /// What the distance between two runs adds to the error of E at each time, in the settings' norm.
  [[nodiscard]] std::vector<double> gaps(const OrdinatesRun& coarse,
                                         const OrdinatesRun& fine) const;
  /// The points, asked for or near those, at which that exceeds `allowed`.
  [[nodiscard]] std::vector<double> failing_points(const OrdinatesRun& coarse,
                                                   const OrdinatesRun& fine, double allowed) const;
  /// What its steps may have damped or missed, relative to the solution.
  [[nodiscard]] double unseen_in_time(const OrdinatesRun& run) const;

  /// What its ordinates may have left of the ripples at a time, relative to the solution.
  [[nodiscard]] double unseen_in_angle(const OrdinatesRun& run, std::size_t time) const;

  /// Of `fine`, at each time. Both runs' profiles must be whole, with F at most `c` E.
  [[nodiscard]] std::vector<Uncertainty> of(const OrdinatesRun& coarse, const OrdinatesRun& fine,
                                            double c) const;

 private:
  [[nodiscard]] std::vector<double> nearby_points(const OrdinatesRun& coarse,
                                                  std::size_t time) const;
  [[nodiscard]] Distances bound(const OrdinatesRun& coarse, const OrdinatesRun& fine,
                                std::size_t time, bool whole) const;
  [[nodiscard]] double missed_data(const OrdinatesRun& run) const;

  const Problem& problem_;
  const DataMap& map_;
  const Uncollided& uncollided_;
  const TransportSettings& settings_;
  double grazing_scale_;
  bool smears_jumps_;
  double nearby_weight_;
  DataTotals exact_;
  std::vector<Ripples> ripples_;
  double least_opacity_;
  double blur_;
};

}  // namespace radverify
