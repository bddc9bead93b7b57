// Where the error of a failed score sits, and what may have caused it.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "convergence/studies/suspects.hpp"

namespace radverify {

struct Diagnosis {
  Field field = Field::energy;
  double time = 0;             ///< of the worst error
  double x = Sample::unknown;  ///< of the largest error then; a history has none
  /// The shortest stretch of x that holds most of the error; of t, in a history.
  double from = 0;
  double to = 0;
  std::vector<Suspicion> suspicions;
  std::string text;            ///< all of it, in sentences
  std::vector<double> across;  ///< y and z beside x, if the file has them
};

/// Solves the reference at other times, to a relative tolerance. May throw.
using ReferenceAt = std::function<Reference(const std::vector<double>& times, double tolerance)>;

/// Of one field of a file of profiles. `reference_at` may be empty.
Diagnosis diagnose_profiles(const FieldData& file, Field field, const Problem& problem,
                            const Reference& reference, const ReferenceAt& reference_at);

Diagnosis diagnose_history(const std::string& source, Residual residual, const Problem& problem);

}  // namespace radverify
