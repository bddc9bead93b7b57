#include "convergence/studies/bound.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace radverify {

Bound judge_bound(const std::vector<FieldError>& errors, const StudyCriteria& criteria,
                  double bound) {
  const std::vector<Field> fields =
      chosen_fields(criteria.fields.empty() ? std::vector{Field::energy} : criteria.fields, errors);
  Bound worst_bound;
  std::pair worst_rank{-1, 0.0};
  for (const FieldError& error : errors) {
    if (std::ranges::count(fields, error.field) == 0) continue;
    for (const Norm norm : criteria.norms.empty() ? std::vector{Norm::l1} : criteria.norms) {
      const double value = error.difference.relative(norm);
      const double doubt = error.relative_uncertainty(norm);
      const int severity = value + doubt <= bound ? 0 : value - doubt <= bound ? 1 : 2;
      if (std::pair(severity, value) <= worst_rank) continue;
      worst_rank = {severity, value};
      worst_bound.error = value;
      worst_bound.verdict =
          std::array{Verdict::pass, Verdict::inconclusive, Verdict::fail}[severity];
      worst_bound.reason = fmt::format(
          "The relative {} error in {} at t = {} is {:.2e}, give or take {:.0e}: {} the bound of "
          "{:g}.",
          name_of(norm), name_of(error.field), error.time, value, doubt,
          std::array{"within", "too uncertain to hold against", "above"}[severity], bound);
    }
  }
  return worst_bound;
}

}  // namespace radverify
