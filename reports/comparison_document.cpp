// The documents of `compare`.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "reports/format.hpp"
#include "reports/parts.hpp"
#include "reports/rankings.hpp"
#include "reports/results.hpp"

namespace radverify {
namespace {

void add_failures(Document& document, const Comparison& comparison, const std::string& where = "") {
  for (const FailedRun& failure : comparison.failures) {
    document.add(Paragraph{fmt::format("{} failed{}: {}", failure.model, where, failure.message),
                           Tone::bad});
  }
}

void add_refinement_note(Document& document, const Comparison& comparison) {
  if (comparison.refined_from > 0) {
    document.add(Paragraph{fmt::format(
        "The case's {} cells could not tell, so the mesh was refined.", comparison.refined_from)});
  }
  if (comparison.out_of_budget) {
    document.add(
        Paragraph{"A finer mesh might tell more, but would take long; --cells asks for one.",
                  Tone::doubtful});
  }
}

const Ranking* ranking_at(const Comparison& comparison, double time) {
  const auto found = std::ranges::find_if(comparison.rankings, [time](const Ranking& each) {
    return each.contest.time == time && each.contest.field == Field::energy;
  });
  return found == comparison.rankings.end() ? nullptr : &*found;
}

void add_sweep_at(Document& document, const Sweep& sweep, const std::vector<std::string>& models,
                  double time) {
  TextTable grid{{sweep.parameter}};
  Plot plot{fmt::format("t = {:g}", time),
            {sweep.parameter, sweep.logarithmic()},
            {"relative L1 error in E", true}};
  for (const std::string& model : models) {
    grid.columns.insert(grid.columns.end(), {model, "mesh"});
    plot.series.push_back({model, sweep.values, {}, Stroke::line_and_markers});
  }
  grid.columns.insert(grid.columns.end(), {"reference", "uncertainty", "winner"});
  for (std::size_t i = 0; i < sweep.values.size(); ++i) {
    const Comparison& comparison = sweep.comparisons[i];
    auto& row = grid.rows.emplace_back(std::vector<Cell>{significant(sweep.values[i])});
    for (Series& series : plot.series) {
      const FieldError* error = comparison.error(series.label, time);
      series.y.push_back(error != nullptr ? error->relative() : Sample::unknown);
      row.insert(row.end(),
                 {percent(series.y.back()),
                  percent(error != nullptr ? error->discretisation_error : Sample::unknown)});
    }
    const Ranking* ranking = ranking_at(comparison, time);
    row.insert(row.end(),
               {comparison.reference.info.name, percent(uncertainty_of(comparison.reference)),
                ranking == nullptr ? Cell("-") : decision_cell(*ranking)});
  }
  document.add(Heading{fmt::format("Relative L1 error in E at t = {:g}", time), 2});
  document.add(std::move(grid));
  document.add(std::move(plot));
}

}  // namespace

Document to_document(const Comparison& comparison) {
  const Problem& problem = comparison.problem;
  Document document{"Errors on " + problem.name};
  add_reference(document, comparison.reference);
  if (!comparison.errors.empty()) document.add(error_grid("model", comparison.errors));
  add_flux_trials(document, comparison);
  add_diagnostics(document, comparison.runs);
  for (std::size_t time = 0; time < problem.times.size(); ++time) {
    document.add(
        profile_plot(problem, comparison.runs, &comparison.reference, time, Field::energy));
  }
  add_notes(document, comparison.notes);
  add_refinement_note(document, comparison);
  add_failures(document, comparison);
  for (const double time : problem.times) {
    if (const Ranking* ranking = ranking_at(comparison, time)) {
      document.add(ranking_paragraph(*ranking));
    } else if (!comparison.runs.empty()) {
      document.add(
          Paragraph{lone_error_sentence(*comparison.error(comparison.runs.front().model, time))});
    }
  }
  return document;
}

Document to_document(const Sweep& sweep) {
  const Problem& problem = sweep.comparisons.front().problem;
  Document document{fmt::format("Errors on {} as {} varies", problem.name, sweep.parameter)};
  const std::vector<std::string> models = sweep.models();
  for (const double time : problem.times) add_sweep_at(document, sweep, models, time);
  const std::vector<Run>& runs = sweep.comparisons.front().runs;
  if (has_open_end(problem) && !runs.empty()) {
    std::vector<std::string> fluxes(runs.size());
    std::ranges::transform(runs, fluxes.begin(), [](const Run& run) {
      return name_of(run.boundary_flux) + " for " + run.model;
    });
    document.add(Paragraph{fmt::format(
        "The errors are with the boundary flux {}. Winners and crossovers are like for like.",
        fmt::join(fluxes, ", "))});
  }
  add_caveats(document, runs);
  for (std::size_t i = 0; i < sweep.values.size(); ++i) {
    add_notes(document, sweep.comparisons[i].notes);
    add_failures(document, sweep.comparisons[i],
                 fmt::format(" at {} = {:g}", sweep.parameter, sweep.values[i]));
  }
  for (const Crossover& crossover : sweep.crossovers) {
    document.add(Paragraph{
        fmt::format("At t = {:g}, {} overtakes {} between {} = {:g} and {:g}, near {:.3g}.",
                    crossover.time, crossover.after, crossover.before, sweep.parameter,
                    crossover.from, crossover.to, crossover.estimate),
        Tone::good});
  }
  if (sweep.crossovers.empty() && models.size() > 1) {
    document.add(Paragraph{"No model clearly overtakes another over these values."});
  }
  return document;
}

}  // namespace radverify
