#pragma once

#include <string>
#include <vector>

#include "convergence/studies/study.hpp"

namespace radverify {

/// The verdict on "every relative error is at most `bound`".
struct Bound {
  Verdict verdict = Verdict::inconclusive;
  std::string reason;
  double error = 0;  ///< the one that the reason names: the worst
  /// A sentence on the fields that the bound does not cover; empty if there are none. The reason
  /// for a pass ends in it.
  std::string unjudged;
  std::vector<Field> failed;
};

/// Of E in L1, unless `criteria` names fields or norms. A pass allows for the reference's
/// uncertainty, and for rounding in a file.
Bound judge_bound(const std::vector<FieldError>& errors, const StudyCriteria& criteria,
                  double bound);

}  // namespace radverify
