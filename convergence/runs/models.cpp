#include "convergence/runs/models.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include <fmt/ranges.h>
#include "convergence/runs/parallel.hpp"
#include "convergence/runs/storage.hpp"
#include "expression/suggest.hpp"
#include "mms/manufactured.hpp"
#include "radverify/errors.hpp"
#include "solver/boundaries/choice.hpp"
#include "solver/common/limits.hpp"
#include "solver/common/mesh.hpp"

namespace radverify {
namespace {

/// N of "sN"; 0 for any other name.
int ordinates_in(const std::string& name) {
  if (name.size() < 2 || name[0] != 's' || name.find_first_not_of("0123456789", 1) != name.npos) {
    return 0;
  }
  int count = 0;
  std::from_chars(name.data() + 1, name.data() + name.size(), count);
  if (count < 2 || count > max_ordinates || count % 2 != 0) {
    throw InputError(
        fmt::format("model {}: N of sN must be even, from 2 to {}", name, max_ordinates));
  }
  return count;
}

/// The cost of one step in one cell, in updates of one unknown.
double work_per_cell(const Problem& problem, const Model& model, const Settings& settings) {
  // Forcing costs far more than the scheme that it drives.
  const double modes = (settings.degree + 1) * (problem.manufactured ? 16 : 1);
  if (!model.closure) return modes * (model.is_transport() ? 64 : model.ordinates + 8);
  const Closure& closure = *model.closure;
  const double stages = settings.scheme == Scheme::paper ? 3 : 1;
  // A closure without formulas solves for its ansatz at every point.
  return modes * (closure.order + 1) * stages * (closure.perturbed ? 8 : 4) *
         (closure.formulas ? 1 : 10);
}

std::vector<std::string> caveats_of(const Problem& problem, const Settings& settings,
                                    const Run& run) {
  std::vector<std::string> caveats = run.solution.diagnostics.notes;
  if (problem.manufactured) return caveats;
  if (const std::vector<double>& found = problem.found_breaks; !found.empty() && !run.transport) {
    const bool room = run.solution.diagnostics.cells > std::ssize(problem.breaks);
    caveats.push_back(fmt::format(
        "The data jump at x = {:g}{}, which domain.breaks lacks. {}",
        fmt::join(found.begin(), found.begin() + std::min(std::ssize(found), 6L), ", "),
        found.size() > 6 ? ", ..." : "",
        room ? "Cell edges were put there." : "The mesh has too few cells to put edges there."));
  }
  if (run.boundary_flux == BoundaryFlux::ghost && has_open_end(problem)) {
    caveats.emplace_back(
        "At an open end, a ghost state gives a limit that depends on the degree and the scheme "
        "unless "
        "the flow there is supersonic. It also fixes a perturbed closure's last moment, which can "
        "shut "
        "an inflow out. The other choices of --boundary-flux do neither.");
  }
  if (settings.limiter == Limiter::none && run.solution.diagnostics.realizability_limited > 0) {
    caveats.emplace_back(
        "The solution has a front, and without a slope limiter a cell can keep a false expansion "
        "shock there, however fine the mesh.");
  }
  return caveats;
}

}  // namespace

Model find_model(const std::string& name, std::vector<std::string> references) {
  Model model{.name = load_model(name)};
  if (model.name == "transport") return model;
  model.closure = find_closure(model.name);
  if (!model.closure) model.ordinates = ordinates_in(model.name);
  if (model.closure || model.ordinates > 0) return model;
  const char* kind = references.empty() ? "model" : "reference or model";
  for (const ClosureListing& listing : list_models()) references.push_back(listing.name);
  throw InputError(fmt::format("unknown {} '{}'{}", kind, name, suggestion(name, references)));
}

std::vector<Model> find_models(const std::vector<std::string>& names) {
  std::vector<Model> models;
  for (const std::string& name : names) {
    Model model = find_model(name);
    if (std::ranges::find(models, model.name, &Model::name) != models.end()) {
      throw InputError(fmt::format("the model {} is named twice", model.name));
    }
    models.push_back(std::move(model));
  }
  return models;
}

std::vector<ClosureListing> list_models() {
  std::vector<ClosureListing> models = list_closures();
  models.push_back({"sN", "Discrete ordinates with N double-Gauss directions, N even"});
  models.push_back({"transport", "Discrete ordinates, refined until it meets --tol"});
  return models;
}

Case load_case_at(const std::string& name, const std::vector<std::string>& overrides,
                  const std::vector<double>& times, const std::optional<std::string>& text) {
  std::vector<std::string> all = overrides;
  if (!times.empty() && times.back() != steady_time) {
    all.push_back(fmt::format("last_time={}", times.back()));
  }
  Case loaded = text ? parse_case(*text, name, all) : load_case(name, all);
  if (times.empty()) return loaded;
  loaded.problem.times = times;
  // A manufactured solution is validated once it has its forcing.
  if (!loaded.exact) validate(loaded.problem);
  return loaded;
}

void require_in_domain(const Problem& problem, const std::vector<double>& points) {
  for (const double x : points) {
    if (x >= problem.x_left && x <= problem.x_right) continue;
    throw InputError(fmt::format("x = {} lies outside the domain [{}, {}] of {}", x, problem.x_left,
                                 problem.x_right, problem.name));
  }
}

std::vector<std::string> solutions_for(const Model& model) {
  std::string kind = "s8";
  if (const auto& closure = model.closure) {
    kind = closure->order == 1 ? "m1" : closure->realizable ? "m2" : "p3";
  }
  std::vector<std::string> names;
  for (const std::string& written_for : {model.name, kind}) {
    for (const CaseListing& solution : list_manufactured_solutions()) {
      if (!solution.in_a_box && std::ranges::count(solution.models, written_for) > 0)
        names.push_back(solution.name);
    }
    if (!names.empty()) return names;
  }
  throw InputError(fmt::format("no built-in solution is written for {}; name one", model.name));
}

Problem problem_for(const Case& study_case, const Model& model) {
  return study_case.exact ? manufacture(study_case, model.name).problem : study_case.problem;
}

Settings settings_for(const Case& study_case, std::span<const Model> models, Settings settings) {
  BoundaryFlux& flux = settings.boundary_flux;
  if (study_case.exact && flux == BoundaryFlux::automatic) flux = study_case.exact->boundary_flux;
  const auto has_it = [&](const Model& model) {
    return model.closure &&
           std::ranges::count(boundary_fluxes_of(*model.closure), study_case.boundary_flux) > 0;
  };
  if (flux == BoundaryFlux::automatic && std::ranges::all_of(models, has_it))
    flux = study_case.boundary_flux;
  return settings;
}

BoundaryFlux boundary_flux_of(const Model& model, const Settings& settings) {
  if (model.closure) return chosen_boundary_flux(*model.closure, settings);
  const BoundaryFlux flux = settings.boundary_flux;
  if (flux == BoundaryFlux::automatic || flux == BoundaryFlux::kinetic)
    return BoundaryFlux::kinetic;
  throw InputError(fmt::format(
      "{} has no boundary flux '{}': it takes what comes in along each direction, which is kinetic",
      model.name, name_of(flux)));
}

std::vector<BoundaryFlux> shared_boundary_fluxes(std::span<const Model> models) {
  using enum BoundaryFlux;
  std::vector shared{kinetic, marshak, riemann};
  for (const Model& model : models) {
    if (!model.closure) continue;
    const std::vector<BoundaryFlux> own = boundary_fluxes_of(*model.closure);
    std::erase_if(shared, [&](BoundaryFlux flux) { return std::ranges::count(own, flux) == 0; });
  }
  return shared;
}

bool has_open_end(const Problem& problem) {
  return std::ranges::any_of(
      std::array{problem.left.type, problem.right.type}, [](BoundaryType type) {
        using enum BoundaryType;
        return type != reflecting && type != periodic && type != prescribed_energy;
      });
}

Run run_model(const Problem& problem, const Model& model, const RunSettings& settings,
              const ShareDone& progress) {
  Run run{.model = model.name, .boundary_flux = boundary_flux_of(model, settings.solver)};
  require_storable(problem, settings.solver.cells, settings.solver.degree);
  const double start = thread_seconds();
  Settings solver = settings.solver;
  solver.progress = progress;
  if (model.closure && progress &&
      is_long_run(problem, make_mesh(problem, solver.cells > 0 ? solver.cells : problem.cells))) {
    solver.progress = [&](double) { say_open_ended(progress); };
  }
  if (model.closure) {
    run.solution = solve(problem, model.name, solver);
  } else if (model.ordinates > 0) {
    run.solution = solve_ordinates(
        problem, {model.ordinates, solver.cells, solver.degree, solver.step_factor, progress});
  } else {
    TransportSettings transport = settings.transport;
    transport.progress = progress;
    TransportSolution result = solve_transport(problem, transport);
    run.solution = std::move(result.solution);
    run.transport = {transport.tolerance, result.estimated_error, result.tolerance_met,
                     result.resolution.ordinates, std::move(result.uncertainty)};
  }
  run.cpu_seconds = thread_seconds() - start;
  run.caveats = caveats_of(problem, solver, run);
  const Diagnostics& diagnostics = run.solution.diagnostics;
  run.work = work_per_cell(problem, model, solver) * diagnostics.cells *
             std::max(diagnostics.effort, static_cast<double>(diagnostics.steps));
  return run;
}

Run run_on_mesh(const Problem& problem, const Model& model, RunSettings settings, int cells,
                const ShareDone& progress) {
  settings.solver.cells = cells;
  return run_model(problem, model, settings, progress);
}

double guess_cost(const Problem& problem, const Model& model, const Settings& settings, int cells) {
  // Implicit steps may take over a longer run.
  constexpr double most_crossings = 100;
  const double crossings = std::min(
      problem.c * problem.times.back() / (problem.x_right - problem.x_left), most_crossings);
  double steps = 1 + 2 * crossings * cells * (2 * settings.degree + 1) / settings.step_factor;
  if (settings.scheme == Scheme::paper && model.closure && model.closure->perturbed) steps *= cells;
  return work_per_cell(problem, model, settings) * cells * steps;
}

bool can_afford_finer(const Run& coarse, const Run& fine) {
  const double growth = std::fmax(fine.work / coarse.work, 2.0);
  return fine.work * growth <= refinement_work_limit &&
         fine.solution.diagnostics.cells <= max_cells / 32;
}

}  // namespace radverify
