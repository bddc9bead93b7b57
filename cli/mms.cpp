#include <algorithm>

#include "cli/commands.hpp"
#include "cli/refinements.hpp"
#include "mms/emit.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// The solution with the models asked for, or else with those that it is written for.
std::vector<Pairing> pair_solution(const std::string& name, const Options& options) {
  const Case solution = load_case_at(name, options.overrides, options.times, options.subject_text);
  if (!solution.exact) {
    throw InputError(name + " has no [exact] table; `converge` studies a case without one");
  }
  if (!options.models.empty()) return with_each(solution, options.models);
  return with_each(solution, solution.exact->suited_models());
}

std::vector<Pairing> pair_built_in(const Options& options) {
  std::vector<Pairing> pairings;
  if (options.models.empty()) {
    for (const CaseListing& listing : list_manufactured_solutions()) {
      if (listing.in_a_box) continue;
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
  if (options.emit.empty()) {
    for (const Pairing& pairing : pairings) options.require_storable(pairing.study_case.problem);
    return refine_all(pairings, options, console);
  }
  if (options.subject.empty() || pairings.size() != 1 || options.outputs != OutputPaths{}) {
    throw InputError(
        "--emit prints source code for one SOLUTION and one --model, and takes no other output");
  }
  console.print(
      emit_source(pairings.front().study_case, pairings.front().model.name, options.emit));
  return exit_passed;
}

}  // namespace radverify
