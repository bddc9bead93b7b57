#include "convergence/studies/compare.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "convergence/orders/richardson.hpp"
#include "convergence/runs/parallel.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// One model's runs: on the mesh asked for, then on a half and a quarter of its cells.
struct Entrant {
  Model model;
  Problem problem;
  std::array<std::optional<Run>, 3> runs;
  std::array<std::string, 3> failures;
  std::vector<FieldError> errors;
};

void run_entrants(std::vector<Entrant>& entrants, const CompareSettings& settings,
                  const std::function<void(const ShareDone&)>& make_reference,
                  const ShareDone& progress) {
  struct Job {
    Entrant* entrant;
    std::size_t coarsening;
    int cells;
  };
  std::vector<Job> jobs{{}};
  std::vector<double> weights{0};
  for (Entrant& entrant : entrants) {
    const Problem& problem = entrant.problem;
    const int cells = settings.run.solver.cells > 0 ? settings.run.solver.cells : problem.cells;
    const bool coarser = settings.estimate_mesh_error && !entrant.model.is_transport() &&
                         cells / 4 > static_cast<int>(problem.breaks.size()) + 1;
    for (std::size_t i = 0; i < (coarser ? 3 : 1); ++i) {
      jobs.push_back({&entrant, i, cells >> i});
      weights.push_back(guess_cost(problem, entrant.model, settings.run.solver, cells >> i));
    }
  }
  // The reference goes first: if it does not hold for the case, no run is worth making.
  weights.front() = std::ranges::max(weights);
  const auto run = [&](std::size_t index, const ShareDone& share) {
    if (index == 0) return make_reference(share);
    const auto [entrant, coarsening, cells] = jobs[index];
    try {
      entrant->runs.at(coarsening) =
          run_on_mesh(entrant->problem, entrant->model, settings.run, cells, share);
    } catch (const SolverError& error) {
      entrant->failures.at(coarsening) = error.what();
    }
  };
  run_tasks(weights, run, progress);
}

void measure_errors(Entrant& entrant, const Reference& reference) {
  const Run& run = *entrant.runs[0];
  for (std::size_t time = 0; time < run.solution.profiles.size(); ++time) {
    const Yardstick yardstick(entrant.problem, reference, time, run.solution.profiles[time]);
    std::vector<std::vector<Sample>> values;
    for (const std::optional<Run>& each : entrant.runs) {
      if (each) values.push_back(each->solution.profiles[time].sample(yardstick.points()));
    }
    for (const Field field : fields_of(entrant.problem)) {
      if (!yardstick.has(field)) continue;
      FieldError& error = entrant.errors.emplace_back(yardstick.error(run.model, values[0], field));
      if (error.vanishes) continue;
      if (run.transport) {
        error.discretisation_error =
            uncertainty_of(run.transport->uncertainty[time], field).relative_l1;
      } else if (values.size() == 3) {
        error.discretisation_error =
            mesh_error(yardstick.distance(values[2], values[1], field).l1,
                       yardstick.distance(values[1], values[0], field).l1) /
            error.difference.size.l1;
      }
    }
  }
}

std::vector<Contest> rank(const Comparison& comparison) {
  std::vector<Contest> rankings;
  for (const double time : comparison.problem.times) {
    for (const Field field : all_fields) {
      std::vector<FieldError> errors;
      std::ranges::copy_if(comparison.errors, std::back_inserter(errors), [&](const FieldError& e) {
        return e.time == time && e.field == field && std::isfinite(e.relative());
      });
      if (errors.size() < 2) continue;
      std::ranges::stable_sort(errors, {}, [](const FieldError& e) { return e.relative(); });
      const auto close = std::find_if(errors.begin() + 1, errors.end(), [&](const FieldError& e) {
        return !contest(errors[0], e).decided();
      });
      rankings.push_back(contest(errors[0], close == errors.end() ? errors[1] : *close));
    }
  }
  return rankings;
}

}  // namespace

Contest contest(const FieldError& first, const FieldError& second) {
  const FieldError& better = second.relative() < first.relative() ? second : first;
  const FieldError& worse = &better == &first ? second : first;
  // Two models that solve the same equations differ by round-off, which must not decide.
  constexpr double round_off = 1e-12;
  return {first.time,
          first.field,
          better.model,
          worse.model,
          better.relative(),
          worse.relative(),
          better.discretisation_error + worse.discretisation_error + better.relative_uncertainty() +
              worse.relative_uncertainty() + round_off};
}

const FieldError* Comparison::error(const std::string& model, double time, Field field) const {
  const auto found = std::ranges::find_if(errors, [&](const FieldError& each) {
    return each.model == model && each.time == time && each.field == field;
  });
  return found == errors.end() ? nullptr : &*found;
}

Comparison compare(const Case& study_case, const std::vector<Model>& models,
                   const CompareSettings& settings, const ShareDone& progress) {
  if (study_case.exact && models.size() > 1) {
    throw InputError(study_case.source +
                     " is a manufactured solution, which forces every model to the same answer; "
                     "use `mms`, or compare on a case without [exact]");
  }
  return compare(study_case, models, settings,
                 plan_reference(study_case, settings.reference, models.at(0).name), progress);
}

Comparison compare(const Case& study_case, const std::vector<Model>& models,
                   const CompareSettings& settings, const ReferencePlan& plan,
                   const ShareDone& progress) {
  Comparison comparison{.problem = study_case.problem, .notes = plan.notes};
  comparison.problem.times = plan.times;
  std::vector<Entrant> entrants;
  for (const Model& model : models) {
    entrants.push_back({model, problem_for(study_case, model)});
    entrants.back().problem.times = plan.times;
  }
  const auto make = [&](const ShareDone& share) {
    comparison.reference = plan.make(plan.times, share);
  };
  run_entrants(entrants, settings, make, progress);
  run_tasks(std::vector<double>(entrants.size(), 1), [&](std::size_t i, const ShareDone&) {
    if (entrants[i].runs[0]) measure_errors(entrants[i], comparison.reference);
  });
  for (Entrant& entrant : entrants) {
    if (!entrant.runs[0]) {
      comparison.failures.push_back({entrant.model.name, entrant.failures[0]});
      continue;
    }
    if (settings.estimate_mesh_error && !entrant.model.is_transport() &&
        !(entrant.runs[1] && entrant.runs[2])) {
      const std::string& failure = entrant.failures[entrant.runs[1] ? 2 : 1];
      comparison.notes.push_back(
          fmt::format("The mesh error of {} is not known: {}.", entrant.model.name,
                      failure.empty() ? "there are too few cells to halve them twice" : failure));
    }
    comparison.runs.push_back(std::move(*entrant.runs[0]));
    comparison.errors.insert(comparison.errors.end(), entrant.errors.begin(), entrant.errors.end());
  }
  comparison.rankings = rank(comparison);
  return comparison;
}

}  // namespace radverify
