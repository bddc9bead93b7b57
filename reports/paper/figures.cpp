#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "reports/format.hpp"
#include "reports/paper/sections.hpp"
#include "reports/parts.hpp"
#include "reports/rankings.hpp"

namespace radverify {
namespace {

Plot plot_of(const std::string& file, std::string title, Axis x, Axis y, const Curves& curves) {
  Plot plot{std::move(title), std::move(x), std::move(y), {}, plot_file(file)};
  // The points are cell centres; the axis runs to the ends that they stand for.
  const double margin = (curves.x[1] - curves.x[0]) / 2;
  plot.x.lower = plot.x.lower.value_or(curves.x.front() - margin);
  plot.x.upper = plot.x.upper.value_or(curves.x.back() + margin);
  for (const Curve& curve : curves.all) {
    plot.series.push_back({curve.label, curves.x, curve.y,
                           curve.label == "transport" ? Stroke::reference : Stroke::line});
  }
  return plot;
}

/// Only the Marshak wave has physical units.
bool in_cgs(const PaperCase& study) {
  return study.comparison.problem.c != 1;
}

Axis length_axis(const PaperCase& study) {
  return {in_cgs(study) ? "x (cm)" : "x (scaled, c = 1)"};
}

std::string time_label(const PaperCase& study, double time) {
  if (time == steady_time) return "steady";
  return in_cgs(study) ? fmt::format("t = {:g} ns", 1e9 * time) : fmt::format("t = {:g}", time);
}

Plot snapshot_plot(const PaperCase& study, const CaseSnapshot& shot, const char* kind, Axis y,
                   const Curves& curves) {
  const std::string& name = study.comparison.problem.name;
  return plot_of(fmt::format("{}-{}-t{:g}", name, kind, shot.time),
                 name + ", " + time_label(study, shot.time), length_axis(study), std::move(y),
                 curves);
}

void add_closure_figures(Document& page, const ClosureCurves& closure) {
  const Axis flux{"reduced flux f = F / (c E)", false, -1, 1};
  page.add(Heading{"The closure", 2});
  page.add(Paragraph{
      "M1's pressure is χ E. PM1 adds a convective term, with coefficient η, and a diffusive one, "
      "with D_E and D_F. Wave speeds are for σs / σt = 1/3, without emission or a source."});
  page.add(plot_of("convection", "Convection coefficients", flux, {"coefficient (dimensionless)"},
                   closure.convection));
  page.add(plot_of("diffusion", "Diffusion coefficients", flux, {"coefficient (dimensionless)"},
                   closure.diffusion));
  page.add(plot_of("eigenvalues", "Eigenvalues of the convective flux", flux, {"wave speed / c"},
                   closure.speeds));
}

Series tabulated_energy(const PrintedDigits& digits, double time) {
  Series series{"table", {}, {}, Stroke::markers};
  for (const PrintedValue& value : digits.tables.front().values) {
    if (value.parameter != 1 || value.material || value.t != time) continue;
    series.x.push_back(value.x);
    series.y.push_back(value.printed);
  }
  return series;
}

void add_case_figures(Document& page, const PaperStudy& paper, std::size_t index) {
  const PaperCase& study = paper.cases[index];
  const Comparison& comparison = study.comparison;
  const Diagnostics& run = comparison.runs.front().solution.diagnostics;
  page.add(Heading{comparison.problem.name, 2});
  page.add(Paragraph{fmt::format(
      "{}. {} cells of degree {}{}.", study.description, run.cells, run.degree,
      comparison.open_end_matters
          ? ", with the " + name_of(comparison.runs.front().boundary_flux) + " boundary flux"
          : "")});
  add_reference(page, comparison.reference);
  const auto harmonics =
      std::ranges::find(paper.harmonics, comparison.problem.name, &HarmonicsCheck::name);
  const auto add = [&](Plot plot, Curves CaseSnapshot::* field) {
    if (harmonics != paper.harmonics.end()) {
      const Curves& curves = harmonics->snapshot.*field;
      plot.series.push_back(
          {curves.all.back().label, curves.x, curves.all.back().y, Stroke::markers});
    }
    page.add(std::move(plot));
  };
  for (const CaseSnapshot& shot : study.snapshots) {
    Plot energy =
        snapshot_plot(study, shot, "energy",
                      {in_cgs(study) ? "E / a (keV⁴)" : "energy density E (scaled)"}, shot.energy);
    if (index == su_olson_case) energy.series.push_back(tabulated_energy(paper.digits, shot.time));
    add(std::move(energy), &CaseSnapshot::energy);
    if (in_cgs(study))
      add(snapshot_plot(study, shot, "temperature", {"T (keV)"}, shot.temperature),
          &CaseSnapshot::temperature);
  }
  if (index == source_beam_case) {
    page.add(plot_of("source-beam-medium", "source-beam, the medium", length_axis(study),
                     {"σs, σa and S (scaled)"}, study.medium));
  }
}

TextTable outcome_grid(const PaperCase& study) {
  TextTable grid{{"time", "M1", "due to mesh", "due to boundary", "PM1", "due to mesh",
                  "due to boundary", "winner"}};
  for (std::size_t time = 0; time <= study.last(); ++time) {
    auto& row =
        grid.rows.emplace_back(std::vector<Cell>{time_label(study, study.reference(time).time)});
    for (const char* model : {"m1", "pm1"}) {
      row.emplace_back(percent(study.error(model, time).relative()));
      row.emplace_back(percent(study.error(model, time).discretisation_error));
      row.emplace_back(percent(study.error(model, time).boundary_spread));
    }
    row.push_back(decision_cell(study.outcome(time)));
  }
  return grid;
}

}  // namespace

void add_paper_figures(Document& page, const PaperStudy& paper) {
  page.add(Heading{"The paper's figures"});
  add_closure_figures(page, paper.closure);
  for (std::size_t i = 0; i < paper.cases.size(); ++i) add_case_figures(page, paper, i);
}

void add_steady_states(Document& page, const PaperStudy& paper) {
  page.add(Heading{"Steady states"});
  page.add(
      Paragraph{"The paper calls two of its results steady. Here each model and transport are "
                "solved for the steady state itself."});
  for (std::size_t i = 0; i < paper.steady.size(); ++i) {
    const PaperCase& study = paper.steady[i];
    const PaperCase& timed = paper.cases[steady_cases.at(i)];
    const auto [transport, m1, pm1] = distances_from_steady(timed, study);
    page.add(Heading{study.comparison.problem.name + ", steady", 2});
    page.add(
        Paragraph{fmt::format("At the paper's {}, E still differs from its steady state by {} for "
                              "transport, {} for M1 and {} for PM1.",
                              time_label(timed, timed.comparison.problem.times.back()),
                              percent(transport), percent(m1), percent(pm1))});
    add_reference(page, study.comparison.reference);
    page.add(outcome_grid(study));
    add_caveats(page, study.comparison.runs);
    const CaseSnapshot& shot = study.snapshots.front();
    page.add(snapshot_plot(study, shot, "energy", {"energy density E (scaled)"}, shot.energy));
  }
}

void add_error_figures(Document& page, const PaperStudy& paper) {
  page.add(Heading{"Where they err"});
  page.add(
      Paragraph{"Tables give the relative L1 error in E. For each time, one plot shows the error "
                "point by point and one the "
                "Eddington factor, the pressure over E, against the true one. PM1's control δ is 1 "
                "where its corrections "
                "act in full, and less where they were cut to keep the moments realizable. Ratios "
                "are left out where E is "
                "below a hundredth of its peak."});
  for (const PaperCase& study : paper.cases) {
    const std::string& name = study.comparison.problem.name;
    page.add(Heading{name, 2});
    page.add(outcome_grid(study));
    add_flux_trials(page, study.comparison);
    add_notes(page, study.comparison.notes);
    for (const CaseSnapshot& shot : study.snapshots) {
      page.add(snapshot_plot(study, shot, "error", {"error in E / largest E"}, shot.error));
      page.add(snapshot_plot(study, shot, "eddington", {"Eddington factor", false, -0.05, 1.05},
                             shot.eddington));
    }
    Plot control = plot_of(name + "-control", name + ", where δ acted", length_axis(study),
                           {"δ of PM1", false, -0.05, 1.05}, study.control);
    for (std::size_t i = 0; i < control.series.size(); ++i)
      control.series[i].label = time_label(study, study.reference(i).time);
    page.add(std::move(control));
    add_diagnostics(page, study.comparison.runs);
  }
}

}  // namespace radverify
