// Errors and orders of another code's output.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "convergence/errors/box_errors.hpp"
#include "convergence/errors/field_data.hpp"
#include "convergence/errors/residual.hpp"
#include "convergence/studies/bound.hpp"
#include "convergence/studies/diagnosis.hpp"
#include "convergence/studies/study.hpp"

namespace radverify {

struct ScoreSettings {
  /// The closure that the other code solves. Without another reference or an exact solution, the
  /// data are scored against that closure, converged.
  std::string model;
  ReferenceChoice reference;
  bool partial = false;    ///< accept data that miss much of the solution
  std::vector<int> cells;  ///< of each file, or a history's steps; empty: told from its rows
  StudyCriteria criteria;
  std::optional<double> max_error;  ///< a bound for the finest file
};

struct Score {
  Problem problem;  ///< with the times of the data
  Reference reference;
  std::vector<FieldError> errors;        ///< by file, then time, then field
  std::optional<Refinement> refinement;  ///< of several files
  std::optional<Bound> bound;
  std::vector<std::string> notes;
  std::vector<Diagnosis> diagnoses;  ///< of each field that failed; their texts are among the notes
  bool of_histories = false;
  /// Of the finest run, at its last time: each field beside the reference, thinned for a plot.
  std::vector<Residual> outlines;
  /// In two or three dimensions, these in their place.
  std::vector<ErrorMap> maps;
  std::vector<Imprint> imprints;  ///< by file, then time

  /// The worse of the order's and the bound's; empty with neither.
  [[nodiscard]] std::optional<Verdict> verdict() const;
  /// False if there is an order or a bound, and it did not pass.
  [[nodiscard]] bool passed() const;
};

/// Throws InputError for data that cover too little, or files that differ in times or fields.
Score score(const Case& study_case, const std::vector<FieldData>& files,
            const ScoreSettings& settings, const ShareDone& progress = {});

/// Runs the program to the problem's last time, and reads what it wrote. Throws SolverError if it
/// fails, or writes nothing that can be read.
FieldData run_program_on(const Program& program, const Case& study_case, int cells);

}  // namespace radverify
