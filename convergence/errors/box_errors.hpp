// The errors of a file in two or three dimensions, at one time.
#pragma once

#include <optional>

#include "convergence/errors/box_truth.hpp"
#include "convergence/errors/field_data.hpp"
#include "convergence/errors/field_error.hpp"

namespace radverify {

/// One field's error over x and y; in three dimensions, the largest along z.
struct ErrorMap {
  static constexpr std::size_t pixels = 64;  ///< along each axis

  Field field = Field::energy;
  Range x;
  Range y;
  std::vector<double> values;  ///< with x fastest; NaN where there is no cell
};

/// How far a code strays from the symmetry of a slab or a sphere: the imprint of its mesh.
struct Imprint {
  std::string model;
  double time = 0;
  double flux_across = Sample::unknown;  ///< in L1, over that of the reference's F
  double scatter = Sample::unknown;      ///< of E among cells at one x: in L2, over that of E
};

struct WorstCell {
  Field field = Field::energy;
  std::array<double, 3> point{};
  double error = 0;
  double truth = 0;
  /// The multiple of the reference that comes nearest to the field, and the share of the L2 error
  /// that it explains.
  double factor = Sample::unknown;
  double share = Sample::unknown;
};

/// Along one axis.
struct MeanWidth {
  double cell = 0;
  double box = 0;
};

struct BoxErrors {
  /// Against a slab or a sphere, the error in F is the length of the vectors' difference.
  std::vector<FieldError> errors;
  std::vector<ErrorMap> maps;
  std::vector<WorstCell> worst;
  std::optional<Imprint> imprint;
  std::vector<MeanWidth> widths;  ///< along the axes on which the solution varies
  std::size_t left_out = 0;       ///< cells beyond the slab or sphere
  TimeSlice covered;              ///< the x of the slab or sphere that the others have
};

/// `uncertainty` is the reference's.
BoxErrors box_errors(const FieldData& file, std::size_t time, const Problem& problem,
                     const BoxTruth& truth, const Uncertainty& uncertainty);

}  // namespace radverify
