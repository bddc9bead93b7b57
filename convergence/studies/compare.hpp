// Which model is nearer the truth, and is that the model or the mesh?
#pragma once

#include <string>
#include <vector>

#include "convergence/errors/field_error.hpp"
#include "convergence/errors/reference_plan.hpp"

namespace radverify {

/// Two models' relative L1 errors in one field at one time.
struct Contest {
  double time = 0;
  Field field = Field::energy;
  std::string better;
  std::string worse;
  double better_error = 0;
  double worse_error = 0;
  /// Both models' mesh errors, and the reference's uncertainty once for each. NaN if not known.
  double margin = 0;

  /// The gap is larger than the uncertainties can explain.
  [[nodiscard]] bool decided() const { return worse_error - better_error > margin; }
};

Contest contest(const FieldError& first, const FieldError& second);

struct FailedRun {
  std::string model;
  std::string message;
};

struct Comparison {
  Problem problem;  ///< with the times that were compared
  Reference reference;
  std::vector<Run> runs;           ///< of the models that did not fail, in the order asked for
  std::vector<FieldError> errors;  ///< by model, then time, then field
  /// For each time and field, the model of least error against the rival that it beats least
  /// clearly. It is the winner only if that is decided.
  std::vector<Contest> rankings;
  std::vector<FailedRun> failures;
  std::vector<std::string> notes;

  /// Null if there is none.
  [[nodiscard]] const FieldError* error(const std::string& model, double time,
                                        Field field = Field::energy) const;
};

struct CompareSettings {
  RunSettings run;
  ReferenceChoice reference;
  /// Also runs each model on a half and a quarter of the cells, to tell the mesh's part.
  bool estimate_mesh_error = true;
};

/// A model that throws SolverError joins `failures`, and the others go on.
Comparison compare(const Case& study_case, const std::vector<Model>& models,
                   const CompareSettings& settings = {}, const ShareDone& progress = {});

/// The same against a reference that is at hand, or planned already.
Comparison compare(const Case& study_case, const std::vector<Model>& models,
                   const CompareSettings& settings, const ReferencePlan& plan,
                   const ShareDone& progress = {});

/// Between two values of the parameter, the lead in E passes from one model to another.
struct Crossover {
  double time = 0;
  std::string before;
  std::string after;
  double from = 0;      ///< the last value at which `before` is clearly better
  double to = 0;        ///< the first at which `after` is
  double estimate = 0;  ///< where the errors meet, by interpolation
};

struct Sweep {
  std::string parameter;
  std::vector<double> values;           ///< increasing
  std::vector<Comparison> comparisons;  ///< one for each value
  std::vector<Crossover> crossovers;

  /// True if the values are positive and span a decade, so that their logarithm is the scale.
  [[nodiscard]] bool logarithmic() const;
  /// Those that ran at any value.
  [[nodiscard]] std::vector<std::string> models() const;
};

std::vector<Crossover> find_crossovers(const Sweep& sweep);

/// `case_with` gives the case with one more override, "NAME=VALUE".
Sweep sweep(const std::function<Case(const std::string& override)>& case_with,
            const std::string& parameter, std::vector<double> values,
            const std::vector<Model>& models, const CompareSettings& settings,
            const ShareDone& progress = {});

}  // namespace radverify
