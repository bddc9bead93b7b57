// What Frank, Hauck and Olbrant say of their results, each against a computed criterion.
#pragma once

#include "convergence/paper/paper_cases.hpp"
#include "convergence/paper/printed_digits.hpp"

namespace radverify {

/// In increasing order of trouble: a claim of several parts gets the worst of them.
enum class ClaimStatus { confirmed, undecided, not_confirmed };

struct Claim {
  std::string statement;
  std::string criterion;
  std::string measured;
  ClaimStatus finding = ClaimStatus::undecided;
  std::string subject;
};

/// Whether value < bound, where the value is known to within `uncertainty`. NaN never confirms.
ClaimStatus is_below(double value, double bound, double uncertainty = 0);

/// `cases` are in the order of PaperCaseName.
std::vector<Claim> judge_claims(const std::vector<PaperCase>& cases, const ClosureCurves& closure,
                                const PrintedDigits& digits);

}  // namespace radverify
