// Each kind of check, as a call of the study behind it.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "convergence/gate/gate.hpp"
#include "convergence/judge/audit.hpp"
#include "convergence/orders/verdict.hpp"
#include "convergence/studies/compare.hpp"
#include "convergence/studies/refine.hpp"
#include "convergence/studies/score.hpp"
#include "mms/closure_check.hpp"
#include "radverify/errors.hpp"
#include "solver/common/steady.hpp"

namespace radverify {
namespace {

StudyCriteria criteria_of(const Check& check) {
  return {check.fields, check.norms, check.criteria};
}

ReferenceChoice reference_of(const Check& check) {
  return {.name = check.reference,
          .tolerance = check.reference_tolerance,
          .boundary_flux = check.settings.boundary_flux};
}

RunSettings run_settings_of(const Check& check) {
  RunSettings settings{check.settings};
  if (!check.cells.empty()) settings.solver.cells = check.cells.front();
  return settings;
}

void record(Refinement refinement, CheckResult& result) {
  result.verdict = refinement.verdict();
  result.reason = refinement.reason();
  double lowest = Orders::unknown;
  for (const Study& study : refinement.studies) {
    if (study.orders.verdict == Verdict::pass) lowest = std::fmin(lowest, study.orders.observed);
    const Level& finest = study.orders.levels.back();
    result.measures.push_back({fmt::format("{} error at {}", study.label(), describe(finest)),
                               finest.error, study.round_off});
  }
  result.summary = std::isnan(lowest) ? "round-off" : fmt::format("order {:.2f}", lowest);
  result.refinement = std::move(refinement);
}

void record(const std::vector<FieldError>& errors, CheckResult& result) {
  for (const FieldError& error : errors) {
    if (error.vanishes) continue;
    result.measures.push_back({fmt::format("{}: relative l1 error in {} at t = {}", error.model,
                                           name_of(error.field), error.time),
                               error.relative(), 1e-11});
  }
}

void record_bound(const Check& check, const std::vector<FieldError>& errors, CheckResult& result) {
  const Bound bound = judge_bound(errors, criteria_of(check), check.max_error);
  result.verdict = bound.verdict;
  result.reason = bound.reason;
  result.summary = fmt::format("error {:.1e} <= {:g}", bound.error, check.max_error);
  if (!bound.unjudged.empty()) result.summary += ". " + bound.unjudged;
  record(errors, result);
}

void check_program(const Check& check, const Case& study_case, const ShareDone& progress,
                   CheckResult& result) {
  if (check.kind == CheckKind::order && check.cells.size() < 2) {
    throw InputError("an order needs several numbers of cells");
  }
  // One at a time: a program may keep files of its own in its folder.
  std::vector<FieldData> files;
  files.reserve(check.cells.size());
  for (const int cells : check.cells) {
    files.push_back(run_program_on(*check.program, study_case, cells));
  }
  share_box_ends(files);
  Score scored =
      score(study_case, files,
            {check.models.empty() ? "" : check.models.front(), reference_of(check),
             check.program->format.partial, check.cells, criteria_of(check),
             check.kind == CheckKind::error ? std::optional(check.max_error) : std::nullopt},
            progress);
  result.notes = scored.notes;
  if (scored.refinement) return record(std::move(*scored.refinement), result);
  record_bound(check, scored.errors, result);
}

void check_order(const Check& check, const Case& study_case, const ShareDone& progress,
                 CheckResult& result) {
  record(refine(study_case, find_model(check.models.front()),
                {check.settings, check.cells, check.kind == CheckKind::time_order,
                 check.step_factors, criteria_of(check), reference_of(check)},
                progress),
         result);
}

Comparison compare_for(const Check& check, const Case& study_case, const ShareDone& progress) {
  const bool ranks = check.kind == CheckKind::ranking;
  Comparison comparison = compare(
      study_case, find_models(check.models),
      {.run = run_settings_of(check),
       .reference = reference_of(check),
       .estimate_mesh_error = ranks,
       .try_boundary_fluxes = ranks && check.settings.boundary_flux == BoundaryFlux::automatic},
      progress);
  for (const FailedRun& failure : comparison.failures) {
    throw SolverError(failure.model + ": " + failure.message);
  }
  return comparison;
}

void check_ranking(const Check& check, const Comparison& comparison, CheckResult& result) {
  const std::vector<Field> fields = chosen_fields(
      check.fields.empty() ? std::vector{Field::energy} : check.fields, comparison.errors);
  std::vector<Verdict> verdicts;
  std::vector<std::string> reasons;
  for (std::size_t i = 1; i < comparison.runs.size(); ++i) {
    const std::string& claimed = comparison.runs[i - 1].model;
    for (const FieldError& rival : comparison.errors) {
      if (rival.model != comparison.runs[i].model || std::ranges::count(fields, rival.field) == 0)
        continue;
      const Ranking ranking = comparison.ranking({claimed, rival.model}, rival.time, rival.field);
      const Contest& c = ranking.contest;
      verdicts.push_back(!ranking.decided()    ? Verdict::inconclusive
                         : c.better == claimed ? Verdict::pass
                                               : Verdict::fail);
      const std::string where = fmt::format("In {} at t = {}", name_of(c.field), c.time);
      reasons.push_back(
          ranking.decision == Decision::depends_on_boundary
              ? fmt::format("{}, whether {} beats {} depends on the boundary flux; state one with "
                            "`boundary_flux`.",
                            where, claimed, rival.model)
              : fmt::format("{}{}, {} errs by {:.3g} and {} by {:.3g}; the gap is {} their "
                            "uncertainty of {:.2g}.",
                            where,
                            c.flux == BoundaryFlux::automatic
                                ? ""
                                : " with the " + name_of(c.flux) + " flux",
                            c.better, c.better_error, c.worse, c.worse_error,
                            c.decided() ? "above" : "not above", c.margin));
    }
  }
  result.verdict = worst(verdicts);
  result.reason = reasons.at(std::ranges::find(verdicts, result.verdict) - verdicts.begin());
  result.summary = "in that order";
  result.notes = comparison.notes;
  record(comparison.errors, result);
}

/// The radiation and material energy per unit area that a profile shows. It shows none where T is
/// 0, which may stand for the negative material energy that a linear model allows, or where E is
/// cut off at 0 in part of a cell.
std::optional<double> energy_in(const Problem& problem, const Profile& profile) {
  const Nodes nodes = nodes_for(std::array{&profile});
  const std::vector<Sample> samples = profile.sample(nodes.x);
  const std::size_t per_cell = samples.size() / (profile.edges.size() - 1);
  const double gain = problem.reduced_c > 0 ? problem.c / problem.reduced_c : 1;
  double total = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if ((samples[i].energy == 0) != (samples[i - i % per_cell].energy == 0)) return std::nullopt;
    if (problem.material && samples[i].temperature == 0) return std::nullopt;
    const double material = problem.material ? problem.material->energy(samples[i].temperature) : 0;
    total += nodes.weights[i] * (gain * samples[i].energy + material);
  }
  return total;
}

void check_conservation(const Check& check, const Case& study_case, const ShareDone& progress,
                        CheckResult& result) {
  const Model model = find_model(check.models.front());
  const Run run =
      run_model(problem_for(study_case, model), model, run_settings_of(check), progress);
  // The solver's own books could balance and still be wrong, so the fields have the last word.
  EnergyBalance balance = run.solution.diagnostics.energy;
  const double booked = balance.defect();
  if (!asks_for_steady_state(study_case.problem)) {
    balance.final =
        energy_in(study_case.problem, run.solution.profiles.back()).value_or(balance.final);
  }
  const double defect = booked > balance.defect() || std::isnan(booked) ? booked : balance.defect();
  const bool any_energy = balance.initial != 0 || balance.final != 0 || balance.emitted != 0;
  result.verdict = !(defect <= check.max_error) ? Verdict::fail
                   : any_energy                 ? Verdict::pass
                                                : Verdict::inconclusive;
  result.reason = result.verdict == Verdict::inconclusive
                      ? "The problem holds no energy to conserve."
                      : fmt::format("The energy balance is off by {:.1e}; the bound is {:g}.",
                                    defect, check.max_error);
  result.summary = fmt::format("defect {:.0e} <= {:g}", defect, check.max_error);
  result.measures.push_back({"final energy", balance.final, 1e-11 * std::abs(balance.initial)});
}

void check_coefficients(const Check& check, CheckResult& result) {
  const Model model = find_model(check.models.front());
  if (!model.closure) throw InputError(model.name + " is not a closure");
  const ClosureCheck outcome = check_closure(*model.closure);
  const ClosureDeviation& largest = outcome.deviations.front();
  result.verdict = outcome.passed() ? Verdict::pass : Verdict::fail;
  result.summary = fmt::format("deviation {:.0e} <= {:.0e}", largest.error, largest.tolerance);
  result.reason = fmt::format(
      "Against {} at {} states, the {} ({}) is off by {:.1e} at {}; the bound is {:.0e}.",
      outcome.reference, outcome.states, largest.quantity, largest.form, largest.error,
      largest.state, largest.tolerance);
}

void check_references(const Check& check, const ShareDone& progress, CheckResult& result) {
  const std::vector<Audit> audits =
      audit_references(check.family, check.first_seed, check.seeds, progress);
  std::vector<double> ratios;
  int met = 0;
  int telling = 0;
  for (const Audit& audit : audits) {
    if (audit.reference != "transport") continue;
    telling += audit.stated < 0.1 ? 1 : 0;
    met += audit.tolerance_met ? 1 : 0;
    if (audit.error > 0 && std::isfinite(audit.stated))
      ratios.push_back(audit.stated / audit.error);
  }
  std::ranges::sort(ratios);
  const auto broken = std::ranges::find_if_not(audits, &Audit::holds);
  // An uncertainty that is always huge would hold too, and say nothing.
  result.verdict = broken != audits.end()      ? Verdict::fail
                   : 2 * telling < check.seeds ? Verdict::inconclusive
                                               : Verdict::pass;
  result.summary = fmt::format("transport meets its tolerance on {} of {}", met, check.seeds);
  if (!ratios.empty()) {
    result.summary += fmt::format("; stated over true error: least {:.2g}, median {:.2g}",
                                  ratios.front(), ratios[ratios.size() / 2]);
  }
  result.reason =
      broken == audits.end()
          ? fmt::format("No reference is further from a known answer than it states. Here {}.{}",
                        result.summary,
                        result.verdict == Verdict::pass
                            ? ""
                            : " But most state 10% or more, which tests nothing.")
          : fmt::format(
                "{} answers are further from the truth than stated. On seed {}, {} is off by "
                "{:.2e} and states {:.2e}:\n{}",
                std::ranges::count(audits, false, &Audit::holds), broken->seed, broken->reference,
                broken->error, broken->stated, broken->toml);
}

void check_identities(CheckResult& result) {
  const std::vector<Identity> identities = measure_identities();
  const auto broken = std::ranges::find_if(identities, [](const Identity& each) {
    return !(std::abs(each.value - each.expected) <= each.tolerance);
  });
  result.verdict = broken == identities.end() ? Verdict::pass : Verdict::fail;
  result.summary = fmt::format("{} known values", identities.size());
  result.reason = broken == identities.end()
                      ? fmt::format("Norms, estimates and verdicts give all {}.", result.summary)
                      : fmt::format("For {} we get {:.9g}, not {:.9g}.", broken->name,
                                    broken->value, broken->expected);
}

void dispatch(const Check& check, const ShareDone& progress, CheckResult& result) {
  if (check.kind == CheckKind::closure) return check_coefficients(check, result);
  if (check.kind == CheckKind::reference) return check_references(check, progress, result);
  if (check.kind == CheckKind::norms) return check_identities(result);
  const Case study_case = load_case_at(check.case_name, check.overrides, check.times);
  if (check.program) return check_program(check, study_case, progress, result);
  switch (check.kind) {
    case CheckKind::error:
      return record_bound(check, compare_for(check, study_case, progress).errors, result);
    case CheckKind::ranking:
      return check_ranking(check, compare_for(check, study_case, progress), result);
    case CheckKind::conservation:
      return check_conservation(check, study_case, progress, result);
    default:
      return check_order(check, study_case, progress, result);
  }
}

}  // namespace

CheckResult run_check(const Check& check, const ShareDone& progress) {
  const auto start = std::chrono::steady_clock::now();
  CheckResult result{check.name, check.kind};
  const auto break_down = [&](Breakdown cause, const std::string& reason) {
    result = {check.name, check.kind, Verdict::fail, cause, reason};
  };
  try {
    dispatch(check, progress, result);
  } catch (const InputError& error) {
    break_down(Breakdown::input, check.place + ": " + error.what());
  } catch (const std::exception& error) {
    break_down(Breakdown::solver, error.what());
  } catch (...) {
    break_down(Breakdown::solver, "it threw something that is not a std::exception");
  }
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

}  // namespace radverify
