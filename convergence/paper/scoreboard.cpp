#include "convergence/paper/scoreboard.hpp"

#include <algorithm>
#include <cmath>

#include "convergence/runs/parallel.hpp"

namespace radverify {
namespace {

/// A multiple of 4, so that the mesh error comes from exact halvings.
int affordable_cells(const Problem& problem, double effort) {
  const double crossings = problem.c * problem.times.back() / (problem.x_right - problem.x_left);
  return std::min(problem.cells,
                  4 * std::max(5, static_cast<int>(std::sqrt(effort / crossings) / 4)));
}

BoardEntry standing_in(const Comparison& comparison, const std::string& model) {
  const auto failed = std::ranges::find(comparison.failures, model, &FailedRun::model);
  if (failed != comparison.failures.end()) return {.model = model, .failure = failed->message};
  const FieldError& error = *comparison.error(model, comparison.problem.times.back());
  return {model, error.relative(), error.discretisation_error + error.relative_uncertainty(),
          std::ranges::find(comparison.runs, model, &Run::model)->cpu_seconds};
}

ScoredCase score_case(const std::string& name, const ScoreboardSettings& settings,
                      const ShareDone& progress) {
  Case study_case = load_case(name);
  study_case.problem.times = {study_case.problem.times.back()};
  CompareSettings compared{.try_boundary_fluxes = false};
  compared.run.solver.boundary_flux = scoreboard_flux;
  compared.run.solver.cells = affordable_cells(study_case.problem, settings.effort);
  const Comparison comparison =
      compare(study_case, find_models(settings.models), compared, progress);
  ScoredCase scored{name, compared.run.solver.cells, comparison.reference.info.name};
  for (const std::string& model : settings.models)
    scored.standings.push_back(standing_in(comparison, model));
  return scored;
}

}  // namespace

bool clearly_better(const BoardEntry& first, const BoardEntry& second) {
  return Contest{.better_error = first.error,
                 .worse_error = second.error,
                 .margin = first.uncertainty + second.uncertainty}
      .decided();
}

const BoardEntry* ScoredCase::of(const std::string& model) const {
  const auto found = std::ranges::find(standings, model, &BoardEntry::model);
  return found == standings.end() ? nullptr : &*found;
}

bool ScoredCase::leads(const BoardEntry& standing) const {
  return standing.resolved() && std::ranges::none_of(standings, [&](const BoardEntry& other) {
           return clearly_better(other, standing);
         });
}

Scoreboard run_scoreboard(const ScoreboardSettings& settings, const ShareDone& progress) {
  Scoreboard board{std::vector<ScoredCase>(settings.cases.size())};
  run_tasks(
      std::vector<double>(board.cases.size(), 1),
      [&](std::size_t i, const ShareDone& share) {
        board.cases[i] = score_case(settings.cases[i], settings, share);
      },
      progress);
  for (const std::string& model : settings.models) {
    OverallStanding overall{model, find_model(model).closure->order + 1, 1};
    for (const ScoredCase& scored : board.cases) {
      overall.error *=
          std::pow(scored.of(model)->error, 1 / static_cast<double>(board.cases.size()));
      overall.cpu_seconds += scored.of(model)->cpu_seconds;
    }
    board.overall.push_back(overall);
  }
  std::ranges::stable_sort(board.overall, {}, [](const OverallStanding& each) {
    return std::isnan(each.error) ? INFINITY : each.error;
  });
  return board;
}

}  // namespace radverify
