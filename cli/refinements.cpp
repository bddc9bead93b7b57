#include "cli/refinements.hpp"

#include "convergence/runs/parallel.hpp"
#include "convergence/studies/refine.hpp"

namespace radverify {
namespace {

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

}  // namespace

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

}  // namespace radverify
