// The JSON of `compare`.
#include <algorithm>

#include "reports/json.hpp"

namespace radverify {
namespace {

Json contest_json(const Contest& contest, Decision decision) {
  return {{"winner", decision == Decision::winner ? Json(contest.better) : Json()},
          {"decision", name_of(decision)},
          {"best", contest.better},
          {"rival", contest.worse},
          {"gap", contest.gap()},
          {"uncertainty", contest.margin},
          {"boundary_flux",
           contest.flux == BoundaryFlux::automatic ? Json() : Json(name_of(contest.flux))}};
}

Json ranking_json(const Ranking& ranking) {
  Json json{{"t", time_json(ranking.contest.time)}, {"field", name_of(ranking.contest.field)}};
  json.update(contest_json(ranking.contest, ranking.decision));
  json["by_boundary_flux"] = array_of(
      ranking.by_flux, [](const Contest& each) { return contest_json(each, each.decision()); });
  return json;
}

Json compared_error_json(const Comparison& comparison, const FieldError& error) {
  Json json = error_json(error);
  json["boundary_spread"] = error.boundary_spread;
  json["converging"] = std::ranges::count(comparison.not_converging, error.model) == 0;
  Json& trials = json["by_boundary_flux"] = Json::array();
  for (const FluxTrial& trial : comparison.trials) {
    const FieldError* other = trial.error(error.model, error.time, error.field);
    if (other == nullptr) continue;
    trials.push_back({{"boundary_flux", name_of(trial.flux)},
                      {"relative_l1", other->relative()},
                      {"discretisation_error", other->discretisation_error}});
  }
  return json;
}

Json comparison_json(const Comparison& comparison) {
  const auto failure_json = [](const FailedRun& failure) {
    return Json{{"model", failure.model}, {"message", failure.message}};
  };
  return {{"case", comparison.problem.name},
          {"reference", reference_json(comparison.reference)},
          {"errors", array_of(comparison.errors,
                              [&](const FieldError& error) {
                                return compared_error_json(comparison, error);
                              })},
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
    return Json{{"t", time_json(each.time)}, {"before", each.before}, {"after", each.after},
                {"from", each.from},         {"to", each.to},         {"estimate", each.estimate}};
  };
  body["sweep"] = {{"parameter", sweep.parameter},
                   {"values", sweep.values},
                   {"references", references},
                   {"crossovers", array_of(sweep.crossovers, crossover_json)}};
  return json_document(invocation, body);
}

}  // namespace radverify
