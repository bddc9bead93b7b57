// Which model is nearer the truth, and is that the model, the boundary or the mesh?
#pragma once

#include <string>
#include <vector>

#include "convergence/errors/field_error.hpp"
#include "convergence/errors/reference_plan.hpp"
#include "convergence/studies/contest.hpp"

namespace radverify {

struct FailedRun {
  std::string model;
  std::string message;
};

/// Every model with the same boundary flux.
struct FluxTrial {
  BoundaryFlux flux = BoundaryFlux::automatic;
  std::vector<FieldError> errors;

  /// Null if there is none.
  [[nodiscard]] const FieldError* error(const std::string& model, double time,
                                        Field field = Field::energy) const;
};

struct Comparison {
  Problem problem;  ///< with the times that were compared
  Reference reference;
  BoundaryFlux stated_flux = BoundaryFlux::automatic;  ///< that of `runs` and `errors`
  std::vector<Run> runs;           ///< of the models that did not fail, in the order asked for
  std::vector<FieldError> errors;  ///< by model, then time, then field
  bool open_end_matters = false;
  std::vector<FluxTrial> trials;  ///< if it does: one for each flux that the models share
  std::vector<Ranking> rankings;  ///< of all models, for each time and field
  std::vector<FailedRun> failures;
  std::vector<std::string> not_converging;  ///< models whose differences do not shrink
  std::vector<std::string> notes;
  int refined_from = 0;        ///< the case's cells, if more were needed
  bool out_of_budget = false;  ///< still more might have told

  /// Null if there is none.
  [[nodiscard]] const FieldError* error(const std::string& model, double time,
                                        Field field = Field::energy) const;

  /// Of two models or more, which all have that error. It rests on the stated flux if there is one,
  /// and otherwise on every trial.
  [[nodiscard]] Ranking ranking(const std::vector<std::string>& models, double time,
                                Field field = Field::energy) const;
};

struct CompareSettings {
  RunSettings run;
  ReferenceChoice reference;
  /// Also runs each model on a half and a quarter of the cells, to tell the mesh's part.
  bool estimate_mesh_error = true;
  /// Also runs each model with the boundary fluxes that all share, where an open end matters.
  bool try_boundary_fluxes = true;
  /// With no cells in `run`, they are doubled while a contest in E is open and all the runs on the
  /// next mesh stay within this much work.
  double work_limit = refinement_work_limit;
};

/// A model that throws SolverError joins `failures`, and the others go on.
Comparison compare(const Case& study_case, const std::vector<Model>& models,
                   const CompareSettings& settings = {}, const ShareDone& progress = {});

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
