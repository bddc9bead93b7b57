// `mms` and `converge`: refinement studies of our own solvers.
#include <algorithm>

#include "cli/commands.hpp"
#include "convergence/parallel.hpp"
#include "convergence/refine.hpp"
#include "mms/emit.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

struct Pairing {
  Case study_case;
  Model model;
};

std::vector<Stepper> steppers_for(const Options& options, const Model& model) {
  if (!options.in_time || !model.closure || options.solver.stepper != Stepper::automatic) {
    return {options.solver.stepper};
  }
  std::vector<Stepper> steppers;
  for (std::size_t i = 1; i < names_of(Stepper{}).size(); ++i) {
    const auto stepper = static_cast<Stepper>(i);
    if (scheme_of(stepper) == options.solver.scheme) steppers.push_back(stepper);
  }
  return steppers;
}

int refine_all(const std::vector<Pairing>& pairings, const Options& options, Console& console) {
  std::vector<std::pair<const Pairing*, RefinementSettings>> jobs;
  for (const Pairing& pairing : pairings) {
    require_in_domain(pairing.study_case.problem, options.points);
    RefinementSettings settings{options.solver,       options.cells,    options.in_time,
                                options.step_factors, options.criteria, options.reference,
                                options.points};
    for (const int degree :
         options.degrees.empty() ? std::vector{Settings{}.degree} : options.degrees) {
      for (const Stepper stepper : steppers_for(options, pairing.model)) {
        settings.solver.degree = degree;
        settings.solver.stepper = stepper;
        jobs.emplace_back(&pairing, settings);
      }
    }
  }
  Refinements results{std::vector<Refinement>(jobs.size()), options.verbose};
  const auto run = [&](std::size_t i, const ShareDone& share) {
    const auto& [pairing, settings] = jobs[i];
    results.all[i] = refine(pairing->study_case, pairing->model, settings, share);
  };
  run_tasks(std::vector<double>(jobs.size(), 1), run, console.progress());
  return console.deliver(results, passed(results.verdict()) ? exit_passed : exit_failed);
}

std::vector<Pairing> with_each(const Case& study_case, const std::vector<std::string>& models) {
  std::vector<Pairing> pairings;
  for (const Model& model : find_models(models)) pairings.push_back({study_case, model});
  return pairings;
}

/// The solution with the models asked for, or else with those that it is written for.
std::vector<Pairing> pair_solution(const std::string& name, const Options& options) {
  const Case solution = load_case_at(name, options.overrides, options.times);
  if (!solution.exact) {
    throw InputError(name + " has no [exact] table; `converge` studies a case without one");
  }
  if (!options.models.empty()) return with_each(solution, options.models);
  if (!solution.exact->models.empty()) return with_each(solution, solution.exact->models);
  return with_each(solution, {solution.exact->intensity ? "s8" : "m1"});
}

std::vector<Pairing> pair_built_in(const Options& options) {
  std::vector<Pairing> pairings;
  if (options.models.empty()) {
    for (const CaseListing& listing : list_manufactured_solutions()) {
      std::ranges::move(pair_solution(listing.name, options), std::back_inserter(pairings));
    }
  }
  for (const Model& model : find_models(options.models)) {
    for (const std::string& name : solutions_for(model)) {
      pairings.push_back({load_case_at(name, options.overrides, options.times), model});
    }
  }
  return pairings;
}

}  // namespace

int mms_command(const Options& options, Console& console) {
  const std::vector<Pairing> pairings =
      options.subject.empty() ? pair_built_in(options) : pair_solution(options.subject, options);
  if (options.emit.empty()) return refine_all(pairings, options, console);
  if (options.subject.empty() || pairings.size() != 1 || options.outputs != OutputPaths{}) {
    throw InputError(
        "--emit prints source code for one SOLUTION and one --model, and takes no other output");
  }
  console.print(
      emit_source(pairings.front().study_case, pairings.front().model.name, options.emit));
  return exit_passed;
}

int converge_command(const Options& options, Console& console) {
  const Case loaded = options.load_subject();
  return refine_all(with_each(loaded, options.models), options, console);
}

}  // namespace radverify
