// The errors of a history in t of a uniform problem.
#pragma once

#include <string>
#include <vector>

#include "convergence/errors/residual.hpp"
#include "convergence/errors/uniform_medium.hpp"
#include "convergence/studies/study.hpp"

namespace radverify {

/// Measured at each of the history's own times.
class HistoryComparison {
 public:
  /// `model` says whose exact solution is meant, where the case has one. Throws InputError unless
  /// the case is uniform.
  HistoryComparison(const Case& study_case, const std::string& model, const FieldData& file);

  /// Describes the truth, and holds no profiles.
  [[nodiscard]] const Reference& reference() const { return reference_; }
  /// Of the rows that decide a verdict, and of those nearest to the case's times. At a point, all
  /// norms are the same.
  [[nodiscard]] std::vector<FieldError> errors() const;
  /// Every row has the same weight.
  [[nodiscard]] Residual residual(Field field) const;

 private:
  void sample_exact(const Case& study_case, const std::string& model);
  [[nodiscard]] std::vector<FieldError> errors_in(Field field) const;
  [[noreturn]] void refuse(const std::string& cause) const;

  const Problem& problem_;
  const FieldData& file_;
  const History& history_;
  UniformSolution truth_;
  Reference reference_;
};

/// A warning if the history ends before the case's last time; empty otherwise. Unless `partial`,
/// throws InputError instead.
std::string check_duration(const FieldData& file, const Problem& problem, bool partial);

}  // namespace radverify
