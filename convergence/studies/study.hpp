// Order studies: the errors of each field on a series of levels, in each norm, with a verdict.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "convergence/errors/field_error.hpp"
#include "convergence/errors/reference_plan.hpp"
#include "convergence/orders/richardson.hpp"
#include "radverify/orders.hpp"

namespace radverify {

struct Study {
  std::optional<Field> field;  ///< a bare table of errors names neither field nor norm
  std::optional<Norm> norm;
  std::optional<double> expected;
  Orders orders;
  double round_off = 0;  ///< errors up to this are round-off
  /// Of self-convergence: the grid convergence index of the finest solution, over its norm.
  double gci = Sample::unknown;
  std::string column;    ///< its name, where a table of errors has several
  std::string unjudged;  ///< what a pass of its series does not cover, in sentences

  /// "E, l1"
  [[nodiscard]] std::string label() const;
};

/// The studies of one model on one case.
struct Refinement {
  std::string subject;  ///< the case
  std::string model;
  std::optional<Settings> settings;  ///< of our own solvers
  bool in_time = false;              ///< h is the time step, on a fixed mesh
  std::string against;               ///< what the errors are measured against
  std::vector<Study> studies;
  std::vector<Run> runs;  ///< from coarse to fine, without their profiles
  std::vector<Extrapolation> extrapolations;
  std::vector<std::string> unexercised;  ///< terms that a manufactured solution cannot verify
  std::vector<std::string> notes;

  [[nodiscard]] Verdict verdict() const;
  /// Why, in a sentence or two.
  [[nodiscard]] std::string reason() const;
  /// "wave, m1, degree 2", with any setting that is not the default.
  [[nodiscard]] std::string label() const;
};

struct StudyCriteria {
  std::vector<Field> fields;  ///< empty: all that there are
  std::vector<Norm> norms;    ///< empty: all three
  OrderCriteria order;
  std::optional<double> expected_for_flux;  ///< where it differs from `order.expected`
  std::optional<double> expected_at_worst;  ///< the same for the maximum norm
  bool norms_alike = false;                 ///< as at a single point, so that one stands for all
};

/// One solution's errors in every field, at every time.
struct MeasuredLevel {
  double h = 0;
  int cells = 0;
  double steps = 0;  ///< round-off grows with them
  std::vector<FieldError> errors;

  /// The largest error over the times; NaN if one is.
  [[nodiscard]] double error(Field field, Norm norm) const;
  /// The largest norm of the reference over the times.
  [[nodiscard]] double size(Field field, Norm norm) const;
};

/// The fields asked for, or else all that `errors` holds. Throws InputError if one is missing.
std::vector<Field> chosen_fields(const std::vector<Field>& asked,
                                 const std::vector<FieldError>& errors);

/// Gives the factor on the error of each level, for one field and norm.
using LevelFactors = std::function<std::vector<double>(Field, Norm)>;

/// One study for each field and norm. A study that fails where the reference's uncertainty could
/// explain it is inconclusive, and levels that reach the rounding of a file are left out.
std::vector<Study> judge_levels(const Problem& problem, const std::vector<MeasuredLevel>& levels,
                                const StudyCriteria& criteria, const LevelFactors& factors = {});

}  // namespace radverify
