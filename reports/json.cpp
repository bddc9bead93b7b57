#include "reports/json.hpp"

namespace radverify {

void append_tagged(Json& array, const Json& tag, const Json& items) {
  if (array.is_null()) array = Json::array();
  for (const Json& item : items) {
    array.push_back(tag);
    array.back().update(item);
  }
}

std::string json_document(const Invocation& invocation, const Json& body) {
  Json whole{{"format", 1},
             {"version", version()},
             {"arguments", invocation.arguments},
             {"status", invocation.status}};
  whole.update(body);
  return whole.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

Json time_json(double time) {
  return time == steady_time ? Json("steady") : Json(time);
}

Json run_json(const Run& run) {
  const Diagnostics& d = run.solution.diagnostics;
  Json json{{"model", run.model},
            {"boundary_flux", name_of(run.boundary_flux)},
            {"cells", d.cells},
            {"degree", d.degree},
            {"steps", d.steps},
            {"implicit_steps", d.implicit_steps},
            {"cpu_seconds", run.cpu_seconds},
            {"energy",
             {{"initial", d.energy.initial},
              {"final", d.energy.final},
              {"inflow", d.energy.inflow},
              {"emitted", d.energy.emitted},
              {"absorbed", d.energy.absorbed},
              {"defect", d.energy.defect()}}},
            {"largest_reduced_flux", d.largest_reduced_flux},
            {"slope_limited", d.slope_limited},
            {"realizability_limited", d.realizability_limited},
            {"temperature_limited", d.temperature_limited},
            {"means_repaired", d.means_repaired},
            {"controlled", d.controlled},
            {"regularised", d.regularised},
            {"notes", run.caveats}};
  if (run.transport) {
    json["ordinates"] = run.transport->ordinates;
    json["tolerance"] = run.transport->tolerance;
    json["estimated_error"] = run.transport->estimated_error;
    json["tolerance_met"] = run.transport->tolerance_met;
  }
  return json;
}

Json reference_json(const Reference& reference) {
  return {{"name", reference.info.name},
          {"uncertainty", uncertainty_of(reference)},
          {"description", reference.info.description},
          {"detail", reference.detail},
          {"tolerance_met", reference.tolerance_met},
          {"notes", reference.solution.diagnostics.notes}};
}

Json error_json(const FieldError& error) {
  const Norms& norms = error.difference.error;
  return {{"model", error.model},
          {"t", time_json(error.time)},
          {"field", name_of(error.field)},
          {"l1", norms.l1},
          {"l2", norms.l2},
          {"linf", norms.linf},
          {"relative_l1", error.relative()},
          {"discretisation_error", error.discretisation_error},
          {"reference_uncertainty", error.uncertainty.l1 / error.difference.size.l1},
          {"rounding", error.rounding.size.l1 / error.difference.size.l1}};
}

namespace {

Json cells_json(const Level& level) {
  return level.cells > 0 ? Json(level.cells) : Json();
}

Json study_json(const Study& study) {
  const Orders& orders = study.orders;
  const auto level_json = [](const Level& level) {
    return Json{{"cells", cells_json(level)}, {"h", level.h}, {"error", level.error}};
  };
  return {{"field", name_or_null(study.field)},
          {"norm", name_or_null(study.norm)},
          {"column", study.column.empty() ? Json() : Json(study.column)},
          {"expected_order", or_null(study.expected)},
          {"observed_order", orders.observed},
          {"order_uncertainty", orders.uncertainty},
          {"least_squares_order", orders.least_squares},
          {"standard_error", orders.standard_error},
          {"pairwise_orders", orders.pairwise},
          {"gci", study.gci},
          {"behaviour", name_of(orders.behaviour)},
          {"verdict", name_of(orders.verdict)},
          {"reason", orders.reason},
          {"levels", array_of(orders.levels, level_json)}};
}

Json extrapolation_json(const Extrapolation& each) {
  return {{"quantity", each.quantity}, {"value", each.value}, {"trend", each.trend},
          {"order", each.order},       {"limit", each.limit}, {"gci", each.gci}};
}

Json diagnosis_json(const Diagnosis& diagnosis) {
  const auto suspicion_json = [](const Suspicion& each) {
    return Json{{"suspect", each.suspect}, {"text", each.text}, {"share", each.share}};
  };
  Json json{{"field", name_of(diagnosis.field)},
            {"t", time_json(diagnosis.time)},
            {"x", diagnosis.x},
            {"from", diagnosis.from},
            {"to", diagnosis.to},
            {"suspects", array_of(diagnosis.suspicions, suspicion_json)}};
  for (std::size_t i = 0; i < diagnosis.across.size(); ++i)
    json[axis_names.at(i + 1)] = diagnosis.across[i];
  return json;
}

/// Adds to the arrays "studies" and "series" of `body`.
void add_refinement_json(Json& body, const Refinement& refinement, Json tag = Json::object()) {
  const std::optional<Settings>& settings = refinement.settings;
  tag["case"] = refinement.subject.empty() ? Json() : Json(refinement.subject);
  tag["model"] = refinement.model;
  tag["degree"] = settings ? Json(settings->degree) : Json();
  tag["refined"] = refinement.in_time ? "time" : "space";
  if (settings) {
    tag["scheme"] = name_of(settings->scheme);
    tag["stepper"] = name_of(settings->stepper);
    tag["limiter"] = name_of(settings->limiter);
    tag["boundary_flux"] = name_of(refinement.runs.at(0).boundary_flux);
  }
  append_tagged(body["studies"], tag, array_of(refinement.studies, study_json));
  const Json series{{"against", refinement.against},
                    {"verdict", name_of(refinement.verdict())},
                    {"unexercised", refinement.unexercised},
                    {"extrapolations", array_of(refinement.extrapolations, extrapolation_json)},
                    {"runs", array_of(refinement.runs, run_json)},
                    {"notes", refinement.notes}};
  append_tagged(body["series"], tag, Json::array({series}));
}

Json check_json(const CheckResult& check) {
  Json figures = Json::object();
  for (const Measure& measure : check.measures) figures[measure.name] = measure.value;
  return {{"name", check.name},
          {"kind", name_of(check.kind)},
          {"verdict", name_of(check.verdict)},
          {"crashed", check.breakdown != Breakdown::none},
          {"reason", check.reason},
          {"seconds", check.seconds},
          {"figures", figures},
          {"notes", check.notes}};
}

}  // namespace

std::string to_json(const Catalogue& catalogue, const Invocation& invocation) {
  Json body = Json::object();
  for (const Catalogue::Section& section : catalogue.sections) {
    body[section.key] = array_of(section.entries, [](const Catalogue::Entry& entry) {
      return Json{{"name", entry.name}, {"description", entry.description}};
    });
  }
  return json_document(invocation, body);
}

std::string to_json(const SampledRun& sampled, const Invocation& invocation) {
  Json profiles = Json::array();
  for (std::size_t time = 0; time < sampled.samples.size(); ++time) {
    Json profile{{"t", time_json(sampled.problem.times[time])}, {"x", sampled.points}};
    for (const Field field : fields_of(sampled.problem)) {
      profile[name_of(field)] = values_of(sampled.samples[time], field);
    }
    profiles.push_back(std::move(profile));
  }
  return json_document(invocation, {{"case", sampled.problem.name},
                                    {"runs", Json::array({run_json(sampled.run)})},
                                    {"profiles", profiles}});
}

std::string to_json(const Refinements& refinements, const Invocation& invocation) {
  Json body{{"verdict", name_of(refinements.verdict())}};
  for (const Refinement& refinement : refinements.all) add_refinement_json(body, refinement);
  return json_document(invocation, body);
}

std::string to_json(const Score& scored, const Invocation& invocation) {
  Json body{{"case", scored.problem.name},
            {"verdict", name_or_null(scored.verdict())},
            {"reference", reference_json(scored.reference)},
            {"errors", array_of(scored.errors, error_json)},
            {"diagnoses", array_of(scored.diagnoses, diagnosis_json)},
            {"notes", scored.notes}};
  if (!scored.imprints.empty()) {
    body["imprints"] = array_of(scored.imprints, [](const Imprint& each) {
      return Json{{"model", each.model},
                  {"t", time_json(each.time)},
                  {"flux_across", each.flux_across},
                  {"scatter", each.scatter}};
    });
  }
  if (scored.bound) {
    body["bound"] = {{"verdict", name_of(scored.bound->verdict)}, {"reason", scored.bound->reason}};
  }
  if (scored.refinement) add_refinement_json(body, *scored.refinement);
  return json_document(invocation, body);
}

std::string to_json(const MeshLimit& limit, const Invocation& invocation) {
  const auto level_json = [](const Level& level) {
    return Json{{"cells", cells_json(level)}, {"h", level.h}, {"value", level.error}};
  };
  return json_document(invocation, {{"verdict", name_or_null(limit.verdict)},
                                    {"reason", limit.reason},
                                    {"extrapolation", extrapolation_json(limit.extrapolation)},
                                    {"band", limit.band},
                                    {"orders", limit.orders},
                                    {"levels", array_of(limit.levels, level_json)},
                                    {"notes", limit.notes}});
}

std::string to_json(const GateResult& gate, const Invocation& invocation) {
  const auto drift_json = [](const Drift& drift) {
    return Json{{"check", drift.check},
                {"figure", drift.measure},
                {"baseline", drift.stored},
                {"now", drift.now}};
  };
  Json body{{"suite", gate.suite},
            {"verdict", name_of(gate.verdict())},
            {"checks", array_of(gate.checks, check_json)},
            {"drifts", array_of(gate.drifts, drift_json)},
            {"studies", Json::array()},
            {"series", Json::array()}};
  for (const CheckResult& check : gate.checks) {
    if (check.refinement) add_refinement_json(body, *check.refinement, {{"check", check.name}});
  }
  return json_document(invocation, body);
}

std::string to_json(const Failure& failure, const Invocation& invocation) {
  return json_document(invocation, {{"error", failure.message}});
}

}  // namespace radverify
