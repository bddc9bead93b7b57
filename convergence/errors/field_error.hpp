// Errors against a reference, with its uncertainty.
#pragma once

#include <span>
#include <string>
#include <vector>

#include <map>
#include "convergence/errors/norms.hpp"
#include "input/table_precision.hpp"
#include "references/reference.hpp"

namespace radverify {

/// How far printing may have moved the errors of a file.
struct Rounding {
  Norms size{0, 0, 0};
  std::string column;  ///< that is most to blame
  Precision precision;

  [[nodiscard]] std::string advice(int missing_digits) const {
    return precision.advice(column, missing_digits);
  }
};

/// The error of one field at one time.
struct FieldError {
  std::string model;
  double time = 0;
  Field field = Field::energy;
  Difference difference;
  Norms uncertainty;  ///< of the reference, in the units of the norms; NaN if it is not known
  double discretisation_error = Sample::unknown;  ///< the part of relative_l1 due to the mesh
  /// How far relative_l1 moves among the boundary fluxes that were tried.
  double boundary_spread = Sample::unknown;
  /// The reference is round-off, so an error has nothing to be relative to.
  bool vanishes = false;
  Rounding rounding;
  /// By other model: a bound on how far apart the two solutions are once converged, over the same
  /// size as `relative`.
  std::map<std::string, double> apart;

  [[nodiscard]] double relative(Norm norm = Norm::l1) const;
  /// The reference's uncertainty in `relative`; 0 if it is not known.
  [[nodiscard]] double relative_uncertainty(Norm norm = Norm::l1) const;
  /// The same with the rounding.
  [[nodiscard]] double relative_doubt(Norm norm) const;
};

const FieldUncertainty& uncertainty_of(const Uncertainty& uncertainty, Field field);

/// The largest relative L1 uncertainty of E over the times.
double uncertainty_of(const Reference& reference);

/// The reference at one time, sampled where errors are measured.
class Yardstick {
 public:
  /// For the points of a table, or else for the whole domain, finely enough for `profile`.
  Yardstick(const Problem& problem, const Reference& reference, std::size_t time,
            const Profile& profile);
  /// For any nodes, at which `truth` holds the reference's values.
  Yardstick(const Problem& problem, const Reference& reference, std::size_t time, Nodes nodes,
            std::vector<Sample> truth);

  [[nodiscard]] const std::vector<double>& points() const { return nodes_.x; }
  [[nodiscard]] const Nodes& nodes() const { return nodes_; }
  [[nodiscard]] const std::vector<Sample>& truth() const { return truth_; }
  /// True unless the reference lacks the field.
  [[nodiscard]] bool has(Field field) const;
  /// The error of `values`, which are taken at `points()`.
  [[nodiscard]] FieldError error(const std::string& model, std::span<const Sample> values,
                                 Field field) const;
  /// The norms of the difference of two sets of values, over the same points as `error`.
  [[nodiscard]] Norms distance(std::span<const Sample> first, std::span<const Sample> second,
                               Field field) const;
  /// Of the points, with 0 wherever a table has a gap in the field.
  [[nodiscard]] std::vector<double> weights(Field field) const;
  /// One field of `samples`, with 0 wherever a table has a gap.
  [[nodiscard]] std::vector<double> tabulated(std::span<const Sample> samples, Field field) const;

 private:
  Nodes nodes_;
  std::vector<Sample> truth_;
  Uncertainty uncertainty_;
  double time_;
  double c_;
  bool table_;
};

/// The largest error in `field` that round-off explains, where the largest |E| and |T| are these.
double round_off_in(Field field, double c, double energy, double temperature, double steps = 0);

}  // namespace radverify
