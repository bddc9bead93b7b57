// The JSON of `compare`.
#include <algorithm>

#include "reports/json.hpp"

namespace radverify {
namespace {

Json ranking_json(const Contest& ranking) {
  return {{"t", ranking.time},
          {"field", name_of(ranking.field)},
          {"winner", ranking.decided() ? Json(ranking.better) : Json()},
          {"best", ranking.better},
          {"rival", ranking.worse},
          {"gap", ranking.worse_error - ranking.better_error},
          {"uncertainty", ranking.margin}};
}

Json comparison_json(const Comparison& comparison) {
  const auto failure_json = [](const FailedRun& failure) {
    return Json{{"model", failure.model}, {"message", failure.message}};
  };
  return {{"case", comparison.problem.name},
          {"reference", reference_json(comparison.reference)},
          {"errors", array_of(comparison.errors, error_json)},
          {"rankings", array_of(comparison.rankings, ranking_json)},
          {"runs", array_of(comparison.runs, run_json)},
          {"failures", array_of(comparison.failures, failure_json)},
          {"notes", comparison.notes}};
}

}  // namespace

std::string to_json(const Comparison& comparison, const Invocation& invocation) {
  return json_document(invocation, comparison_json(comparison));
}

std::string to_json(const Sweep& sweep, const Invocation& invocation) {
  const Comparison& least_sure = *std::ranges::max_element(
      sweep.comparisons, {}, [](const Comparison& each) { return uncertainty_of(each.reference); });
  Json body{{"case", least_sure.problem.name}, {"reference", reference_json(least_sure.reference)}};
  Json references;
  for (std::size_t i = 0; i < sweep.values.size(); ++i) {
    const Json part = comparison_json(sweep.comparisons[i]);
    const Json tag{{"value", sweep.values[i]}};
    for (const char* key : {"errors", "rankings", "runs", "failures"})
      append_tagged(body[key], tag, part[key]);
    append_tagged(references, tag, Json::array({part["reference"]}));
  }
  const auto crossover_json = [](const Crossover& each) {
    return Json{{"t", each.time},    {"before", each.before}, {"after", each.after},
                {"from", each.from}, {"to", each.to},         {"estimate", each.estimate}};
  };
  body["sweep"] = {{"parameter", sweep.parameter},
                   {"values", sweep.values},
                   {"references", references},
                   {"crossovers", array_of(sweep.crossovers, crossover_json)}};
  return json_document(invocation, body);
}

}  // namespace radverify
