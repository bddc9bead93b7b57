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
};

/// Of E in L1, unless `criteria` names fields or norms. A pass allows for the reference's
/// uncertainty.
Bound judge_bound(const std::vector<FieldError>& errors, const StudyCriteria& criteria,
                  double bound);

}  // namespace radverify
