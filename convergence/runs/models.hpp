// Any model by its name, run through one function.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "input/case.hpp"
#include "input/choices.hpp"
#include "radverify/solve.hpp"
#include "references/reference.hpp"
#include "solver/closures/closure.hpp"

namespace radverify {

struct Model {
  std::string name;
  std::shared_ptr<const Closure> closure;  ///< null for sN and transport
  int ordinates = 0;                       ///< N of sN

  [[nodiscard]] bool is_transport() const { return !closure && ordinates == 0; }
};

/// A closure, the path of a closure file, "sN" or "transport". Throws InputError for any other,
/// and suggests the nearest of the models and of `references`.
Model find_model(const std::string& name, std::vector<std::string> references = {});
std::vector<Model> find_models(const std::vector<std::string>& names);

/// The closures, then sN and transport.
std::vector<ClosureListing> list_models();

/// A case as `load_case` gives it, with other output times unless `times` is empty.
/// With `text`, that is the case, and `name` only stands for it in messages.
Case load_case_at(const std::string& name, const std::vector<std::string>& overrides,
                  const std::vector<double>& times, const std::optional<std::string>& text = {});

/// Throws InputError for a point outside the domain.
void require_in_domain(const Problem& problem, const std::vector<double>& points);

/// The built-in manufactured solutions that are written for the model, or else for its kind.
std::vector<std::string> solutions_for(const Model& model);

/// The case's problem; with [exact], forced so that this model has that solution.
Problem problem_for(const Case& study_case, const Model& model);

/// `settings` with the boundary flux that a manufactured solution is written for, or else the
/// case's if all the models have it; unless they name one.
Settings settings_for(const Case& study_case, std::span<const Model> models, Settings settings);

/// The flux that a run with these settings has. Throws InputError if the model has no such flux.
BoundaryFlux boundary_flux_of(const Model& model, const Settings& settings);

/// Those with one limit, so not `ghost`, that every closure among the models has.
std::vector<BoundaryFlux> shared_boundary_fluxes(std::span<const Model> models);

/// Whether a boundary flux has anything to act on.
bool has_open_end(const Problem& problem);

struct RunSettings {
  Settings solver;              ///< sN takes its cells, degree and step factor
  TransportSettings transport;  ///< all that `transport` takes
};

/// What `transport` says of its own answer.
struct TransportAccuracy {
  double tolerance = 0;
  double estimated_error = 0;
  bool tolerance_met = false;
  int ordinates = 0;
  std::vector<Uncertainty> uncertainty;  ///< one for each time
};

struct Run {
  std::string model;
  BoundaryFlux boundary_flux = BoundaryFlux::kinetic;  ///< never `automatic`
  Solution solution;
  double cpu_seconds = 0;
  /// Updates of one unknown: a measure of cost that is the same on every machine.
  double work = 0;
  std::optional<TransportAccuracy> transport;
  std::vector<std::string> caveats;  ///< settings and limits that can make this answer wrong
};

Run run_model(const Problem& problem, const Model& model, const RunSettings& settings,
              const ShareDone& progress = {});

/// The same on `cells` cells.
Run run_on_mesh(const Problem& problem, const Model& model, RunSettings settings, int cells,
                const ShareDone& progress = {});

/// A guess at the cost of a run before it is made, to schedule runs and to tell the time left.
double guess_cost(const Problem& problem, const Model& model, const Settings& settings, int cells);

/// The most work that a run chosen by automatic refinement may take: five to ten seconds.
inline constexpr double refinement_work_limit = 6e9;

/// True if one more refinement like that from `coarse` to `fine` stays within the limit.
bool can_afford_finer(const Run& coarse, const Run& fine);

}  // namespace radverify
