// The moment limiter of Biswas, Devine and Flaherty, as modified by Burbeau, Sagaut and Bruneau.
#pragma once

#include <vector>

#include "solver/state/discretisation.hpp"

namespace radverify {

class SlopeLimiter {
 public:
  /// The paper's scheme limits every cell; the other only those with a jump at an end.
  explicit SlopeLimiter(Discretisation& run);

  /// `spared` is a row, or null: the share of the limiting that each cell goes without.
  /// Returns whether it changed a cell.
  bool operator()(Rows& state, const double* spared);

 private:
  void find_troubled_cells(const Rows& state);
  void copy_with_ghosts(const Rows& state, int first, int count);
  void choose_characteristics(const Rows& state, int begin, int end);
  void limit_pair(Rows& state, int first, int begin, int end);

  Discretisation& run_;
  bool enabled_;
  /// The slow wave speed at evenly spaced f; empty when limiting by components.
  std::vector<double> slow_speeds_;
  /// The share of the limiter's change that each cell takes.
  Rows weight_;
  /// Each cell's width over its left and its right neighbour's.
  Rows ratios_;
  /// For each cell, the matrix that takes a pair of moments to the two limited variables.
  Rows mixing_;
  Rows traces_;
  Rows jumps_;
  Rows changed_;
  /// Two fields, with a ghost cell at each end.
  Rows copy_;
  /// Stands in for the second of a pair when the moments are odd in number.
  Rows spare_;
};

}  // namespace radverify
