#include "convergence/studies/bound.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "convergence/orders/rounding.hpp"

namespace radverify {
namespace {

std::string other_fields_sentence(const std::vector<FieldError>& errors,
                                  const std::vector<Field>& judged, Norm norm) {
  std::vector<std::string> parts;
  for (const Field field : chosen_fields({}, errors)) {
    if (std::ranges::count(judged, field) > 0) continue;
    double largest = Sample::unknown;
    for (const FieldError& error : errors) {
      if (error.field == field) largest = std::fmax(largest, error.relative(norm));
    }
    parts.push_back(std::isnan(largest) ? name_of(field) + ", whose reference is 0"
                                        : fmt::format("{}, with a relative error of {:.2e}",
                                                      name_of(field), largest));
  }
  return parts.empty() ? "" : fmt::format("Not judged: {}.", fmt::join(parts, "; "));
}

/// Empty unless rounding in the file is most of the doubt.
std::string advice_on_digits(const FieldError& error, Norm norm, double bound) {
  const double rounding = error.relative_doubt(norm) - error.relative_uncertainty(norm);
  if (!(rounding > error.relative_uncertainty(norm))) return "";
  const double missing = std::ceil(std::log10(clear_of_rounding * rounding / bound));
  return " " + error.rounding.advice(static_cast<int>(std::clamp(missing, 1.0, 17.0)));
}

}  // namespace

Bound judge_bound(const std::vector<FieldError>& errors, const StudyCriteria& criteria,
                  double bound) {
  const std::vector<Field> present = chosen_fields({}, errors);
  // Only a history can lack E.
  const Field usual =
      present.empty() || present.front() == Field::energy ? Field::energy : present.back();
  const std::vector<Field> fields =
      chosen_fields(criteria.fields.empty() ? std::vector{usual} : criteria.fields, errors);
  const std::vector<Norm> norms = criteria.norms.empty() ? std::vector{Norm::l1} : criteria.norms;
  Bound worst_bound;
  std::pair worst_rank{-1, 0.0};
  for (const FieldError& error : errors) {
    if (std::ranges::count(fields, error.field) == 0) continue;
    for (const Norm norm : norms) {
      const double value = error.difference.relative(norm);
      const double doubt = error.relative_doubt(norm);
      const int severity = value + doubt <= bound ? 0 : value - doubt <= bound ? 1 : 2;
      if (severity == 2 && std::ranges::count(worst_bound.failed, error.field) == 0) {
        worst_bound.failed.push_back(error.field);
      }
      if (std::pair(severity, value) <= worst_rank) continue;
      worst_rank = {severity, value};
      worst_bound.error = value;
      worst_bound.verdict =
          std::array{Verdict::pass, Verdict::inconclusive, Verdict::fail}[severity];
      worst_bound.reason = fmt::format(
          "The relative {} error in {} at t = {} is {:.2e}, give or take {:.0e}: {} the bound of "
          "{:g}.{}",
          name_of(norm), name_of(error.field), error.time, value, doubt,
          std::array{"within", "too uncertain to hold against", "above"}[severity], bound,
          severity == 1 ? advice_on_digits(error, norm, bound) : "");
    }
  }
  worst_bound.unjudged = other_fields_sentence(errors, fields, norms.front());
  if (passed(worst_bound.verdict) && !worst_bound.unjudged.empty()) {
    worst_bound.reason += " " + worst_bound.unjudged;
  }
  return worst_bound;
}

}  // namespace radverify
