#include "reports/parts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "reports/format.hpp"

namespace radverify {

Tone tone_of(Verdict verdict) {
  return passed(verdict) ? Tone::good : verdict == Verdict::fail ? Tone::bad : Tone::doubtful;
}

Cell verdict_cell(Verdict verdict) {
  return {std::string(name_of(verdict)), tone_of(verdict)};
}

Paragraph verdict_paragraph(Verdict verdict, const std::string& reason) {
  constexpr std::array words{"PASS", "EXACT", "FAIL", "INCONCLUSIVE"};
  return {fmt::format("{}. {}", words.at(static_cast<std::size_t>(verdict)), reason),
          tone_of(verdict)};
}

std::string tally(std::span<const Verdict> verdicts) {
  std::vector<std::string> counts;
  for (const Verdict verdict :
       {Verdict::pass, Verdict::exact, Verdict::fail, Verdict::inconclusive}) {
    const auto count = std::ranges::count(verdicts, verdict);
    if (count > 0) counts.push_back(fmt::format("{} {}", count, name_of(verdict)));
  }
  return fmt::format("{}", fmt::join(counts, ", "));
}

void add_notes(Document& document, const std::vector<std::string>& notes) {
  for (const std::string& note : notes) document.add(Paragraph{note, Tone::doubtful});
}

void add_reference(Document& document, const Reference& reference) {
  const double uncertainty = uncertainty_of(reference);
  std::string text =
      fmt::format("Reference: {} ({}{}{}).", reference.info.name, reference.info.description,
                  reference.detail.empty() ? "" : "; ", reference.detail);
  if (uncertainty > 0)
    text += fmt::format(" It is uncertain by {:.1e}, relative L1 in E.", uncertainty);
  document.add(Paragraph{text});
  std::vector<std::string> notes = reference.solution.diagnostics.notes;
  if (std::isnan(uncertainty)) {
    notes.emplace_back(
        "The reference's uncertainty is not known, and is taken as 0; state it with "
        "--reference-uncertainty.");
  }
  if (!reference.points.empty()) {
    const std::vector<double>& x = reference.points.back();
    notes.push_back(
        fmt::format("Errors are taken at the table's points alone: {} at the last time, "
                    "from x = {:g} to {:g}.",
                    x.size(), std::ranges::min(x), std::ranges::max(x)));
  }
  if (!reference.tolerance_met) {
    notes.emplace_back("The reference reached its limit on work before its tolerance.");
  }
  if (reference.info.equation == Equation::diffusion) {
    notes.emplace_back("The reference solves the diffusion equation, not the transport equation.");
  }
  add_notes(document, notes);
}

void add_diagnostics(Document& document, std::span<const Run> runs) {
  if (runs.empty()) return;
  struct Share {
    const char* column;
    double Diagnostics::* value;
    const char* meaning;
  };
  constexpr std::array<Share, 6> shares{{
      {"slope", &Diagnostics::slope_limited, "cells whose slope was limited"},
      {"realizable", &Diagnostics::realizability_limited, "cells limited to keep |F| <= cE"},
      {"T >= 0", &Diagnostics::temperature_limited, "cells limited to keep T >= 0"},
      {"repaired", &Diagnostics::means_repaired, "cells whose mean was made realizable"},
      {"delta < 1", &Diagnostics::controlled, "points where delta cut the corrections"},
      {"regularised", &Diagnostics::regularised, "entropy solves that were regularised"},
  }};
  TextTable grid{{"model", "boundary flux", "cells", "degree", "steps", "CPU s", "energy defect",
                  "max |F|/cE"}};
  for (const Run& run : runs) {
    const Diagnostics& d = run.solution.diagnostics;
    grid.rows.push_back({run.model, name_of(run.boundary_flux), std::to_string(d.cells),
                         std::to_string(d.degree), std::to_string(d.steps),
                         decimals(run.cpu_seconds, 3), fmt::format("{:.1e}", d.energy.defect()),
                         decimals(d.largest_reduced_flux, 4)});
  }
  if (std::ranges::any_of(
          runs, [](const Run& run) { return run.solution.diagnostics.implicit_steps > 0; })) {
    grid.columns.emplace_back("implicit steps");
    for (std::size_t i = 0; i < runs.size(); ++i) {
      grid.rows[i].emplace_back(std::to_string(runs[i].solution.diagnostics.implicit_steps));
    }
  }
  std::vector<std::string> legend;
  for (const Share& share : shares) {
    const auto value = [&](const Run& run) { return run.solution.diagnostics.*share.value; };
    if (std::ranges::all_of(runs, [&](const Run& run) { return value(run) == 0; })) continue;
    grid.columns.emplace_back(share.column);
    for (std::size_t i = 0; i < runs.size(); ++i)
      grid.rows[i].emplace_back(percent(value(runs[i])));
    legend.push_back(fmt::format("\"{}\", {}", share.column, share.meaning));
  }
  document.add(std::move(grid));
  document.add(Paragraph{legend.empty()
                             ? "No limiter acted, nor did delta."
                             : fmt::format("Shares over all steps: {}.", fmt::join(legend, "; "))});
  add_caveats(document, runs);
}

TextTable error_grid(const std::string& source, std::span<const FieldError> errors) {
  const bool mesh =
      std::ranges::any_of(errors, [](const FieldError& e) { return e.discretisation_error >= 0; });
  const bool boundary =
      std::ranges::any_of(errors, [](const FieldError& e) { return e.boundary_spread > 0; });
  std::vector<FieldError> sorted(errors.begin(), errors.end());
  std::ranges::stable_sort(sorted, {},
                           [](const FieldError& e) { return std::pair(e.field, e.time); });
  TextTable grid{{"field", "t", source, "L1", "L2", "max", "relative L1"}};
  if (mesh) grid.columns.emplace_back("due to mesh");
  if (boundary) grid.columns.emplace_back("due to boundary");
  for (const FieldError& error : sorted) {
    const Norms& norms = error.difference.error;
    grid.rows.push_back({name_of(error.field), significant(error.time), error.model,
                         scientific(norms.l1), scientific(norms.l2), scientific(norms.linf),
                         percent(error.relative())});
    if (mesh) grid.rows.back().emplace_back(percent(error.discretisation_error));
    if (boundary) grid.rows.back().emplace_back(percent(error.boundary_spread));
  }
  return grid;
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
  text += ", of which the mesh may explain " + percent(error.discretisation_error);
  if (error.boundary_spread > 0) text += " and the boundary flux " + percent(error.boundary_spread);
  const bool mesh = error.discretisation_error > error.relative() / 2;
  return text + (mesh ? ": refine it to see the model's own error." : ": the rest is the model's.");
}

void add_caveats(Document& document, std::span<const Run> runs) {
  std::set<std::string> caveats;
  for (const Run& run : runs) caveats.insert(run.caveats.begin(), run.caveats.end());
  add_notes(document, {caveats.begin(), caveats.end()});
}

Plot profile_plot(const Problem& problem, std::span<const Run> runs, const Reference* reference,
                  std::size_t time, Field field) {
  constexpr int points = 800;
  std::vector<double> x(points);
  for (int i = 0; i < points; ++i)
    x[i] = std::lerp(problem.x_left, problem.x_right, (i + 0.5) / points);
  Plot plot{
      fmt::format("{}, t = {:g}", problem.name, problem.times.at(time)), {"x"}, {name_of(field)}};
  const auto add = [&](const std::string& label, const Solution& solution,
                       const std::vector<double>& at, Stroke stroke) {
    plot.series.push_back(
        {label, at, values_of(solution.profiles.at(time).sample(at), field), stroke});
  };
  if (reference != nullptr) {
    const bool few = !reference->points.empty() && reference->points[time].size() < points;
    add(reference->info.name, reference->solution, few ? reference->points[time] : x,
        few ? Stroke::markers : Stroke::reference);
  }
  for (const Run& run : runs) add(run.model, run.solution, x, Stroke::line);
  return plot;
}

}  // namespace radverify
