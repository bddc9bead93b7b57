// The documents of `list`, `run`, `compare` and `score`.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "reports/format.hpp"
#include "reports/parts.hpp"
#include "reports/results.hpp"

namespace radverify {
namespace {

TextTable sample_grid(const SampledRun& sampled) {
  constexpr std::size_t shown_points = 9;
  const std::size_t all = sampled.points.size();
  const std::size_t count = sampled.points_chosen ? all : std::min(all, shown_points);
  TextTable grid{{"t", "x"}};
  for (const Field field : fields_of(sampled.problem)) grid.columns.push_back(name_of(field));
  for (std::size_t time = 0; time < sampled.samples.size(); ++time) {
    for (std::size_t shown = 0; shown < count; ++shown) {
      const std::size_t i = count == all ? shown : shown * (all - 1) / (count - 1);
      auto& row = grid.rows.emplace_back(std::vector<Cell>{significant(sampled.problem.times[time]),
                                                           significant(sampled.points[i])});
      for (const Field field : fields_of(sampled.problem)) {
        row.emplace_back(fmt::format("{:.6e}", value_of(sampled.samples[time][i], field)));
      }
    }
  }
  return grid;
}

Paragraph accuracy_of(const TransportAccuracy& accuracy) {
  return {fmt::format(
              "{} the tolerance {:g}: with S{}, the estimated error is {:.1e} of the largest E.",
              accuracy.tolerance_met ? "Transport meets" : "Transport could not meet",
              accuracy.tolerance, accuracy.ordinates, accuracy.estimated_error),
          accuracy.tolerance_met ? Tone::good : Tone::bad};
}

void add_failures(Document& document, const Comparison& comparison, const std::string& where = "") {
  for (const FailedRun& failure : comparison.failures) {
    document.add(Paragraph{fmt::format("{} failed{}: {}", failure.model, where, failure.message),
                           Tone::bad});
  }
}

std::string lone_error_sentence(const FieldError& error) {
  if (error.vanishes) {
    return fmt::format("At t = {:g}, the reference's E is 0, so there is no relative error.",
                       error.time);
  }
  std::string text = fmt::format("At t = {:g}, E of {} is off by {}", error.time, error.model,
                                 percent(error.relative()));
  if (error.relative() < error.relative_uncertainty(Norm::l1)) {
    return text + ", which is within the reference's uncertainty.";
  }
  if (std::isnan(error.discretisation_error)) return text + ".";
  const bool mesh = error.discretisation_error > error.relative() / 2;
  return fmt::format("{}, of which the mesh may explain {}: {}.", text,
                     percent(error.discretisation_error),
                     mesh ? "refine it to see the model's own error" : "the rest is the model's");
}

const Contest* ranking_at(const Comparison& comparison, double time) {
  const auto found = std::ranges::find_if(comparison.rankings, [time](const Contest& each) {
    return each.time == time && each.field == Field::energy;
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
    const Contest* ranking = ranking_at(comparison, time);
    row.insert(row.end(),
               {comparison.reference.info.name, percent(uncertainty_of(comparison.reference)),
                ranking == nullptr   ? "-"
                : ranking->decided() ? ranking->better
                                     : "cannot tell"});
  }
  document.add(Heading{fmt::format("Relative L1 error in E at t = {:g}", time), 2});
  document.add(std::move(grid));
  document.add(std::move(plot));
}

}  // namespace

std::string version() {
  return RADVERIFY_VERSION;
}

Document to_document(const Failure& failure) {
  return {"radverify stopped", {Verbatim{failure.message}}};
}

Document to_document(const Catalogue& catalogue) {
  Document document;
  for (const Catalogue::Section& section : catalogue.sections) {
    TextTable grid{{"name", "what it is"}};
    for (const auto& [name, description] : section.entries)
      grid.rows.push_back({name, description});
    document.add(Heading{section.title});
    document.add(std::move(grid));
  }
  return document;
}

Document to_document(const SampledRun& sampled) {
  Document document{fmt::format("{} with {}", sampled.problem.name, sampled.run.model)};
  const std::span runs(&sampled.run, 1);
  document.add(sample_grid(sampled));
  if (!sampled.points_chosen) {
    document.add(Paragraph{fmt::format(
        "--csv writes all {} points of each time; --at picks others.", sampled.points.size())});
  }
  for (std::size_t time = 0; time < sampled.samples.size(); ++time) {
    for (const Field field : fields_of(sampled.problem)) {
      document.add(profile_plot(sampled.problem, runs, nullptr, time, field));
    }
  }
  add_diagnostics(document, runs);
  if (sampled.run.transport) document.add(accuracy_of(*sampled.run.transport));
  return document;
}

Document to_document(const Comparison& comparison) {
  const Problem& problem = comparison.problem;
  Document document{"Errors on " + problem.name};
  add_reference(document, comparison.reference);
  if (!comparison.errors.empty()) document.add(error_grid("model", comparison.errors));
  add_diagnostics(document, comparison.runs);
  for (std::size_t time = 0; time < problem.times.size(); ++time) {
    document.add(
        profile_plot(problem, comparison.runs, &comparison.reference, time, Field::energy));
  }
  add_notes(document, comparison.notes);
  add_failures(document, comparison);
  for (const double time : problem.times) {
    if (const Contest* ranking = ranking_at(comparison, time)) {
      document.add(
          Paragraph{ranking_sentence(*ranking), ranking->decided() ? Tone::good : Tone::doubtful});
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

Document to_document(const Score& scored) {
  Document document{"Errors on " + scored.problem.name};
  add_reference(document, scored.reference);
  document.add(error_grid("file", scored.errors));
  if (scored.refinement) add_refinement(document, *scored.refinement);
  add_notes(document, scored.notes);
  if (scored.bound) document.add(verdict_paragraph(scored.bound->verdict, scored.bound->reason));
  if (scored.refinement) {
    document.add(verdict_paragraph(scored.refinement->verdict(), scored.refinement->reason()));
  } else if (!scored.bound) {
    const FieldError& largest = *std::ranges::max_element(
        scored.errors, {},
        [](const FieldError& e) { return e.field == Field::energy ? e.relative() : -1; });
    document.add(Paragraph{lone_error_sentence(largest) +
                           " For a verdict, give --max-error, or files from three meshes."});
  }
  return document;
}

}  // namespace radverify
