#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "reports/format.hpp"
#include "reports/paper/sections.hpp"
#include "reports/parts.hpp"

namespace radverify {
namespace {

TextTable check_counts(const GateResult& gate) {
  std::map<CheckKind, std::vector<Verdict>> kinds;
  for (const CheckResult& check : gate.checks) kinds[check.kind].push_back(check.verdict);
  TextTable grid{{"kind of check", "verdicts"}};
  for (const auto& [kind, verdicts] : kinds) {
    grid.rows.push_back(
        {name_of(kind),
         {tally(verdicts), std::ranges::all_of(verdicts, passed) ? Tone::good : Tone::bad}});
  }
  return grid;
}

/// One plot for each model and solution that the suite refines at several degrees or steppers.
void add_order_plots(Document& page, const GateResult& gate) {
  std::map<std::string, Plot> plots;
  for (const CheckResult& check : gate.checks) {
    if (!check.refinement || !check.refinement->settings || check.refinement->studies.empty())
      continue;
    const Refinement& study = *check.refinement;
    const Settings& settings = *study.settings;
    if (!study.in_time && (study.subject != "wave-material" || settings.scheme != Scheme::imex ||
                           settings.limiter != Limiter::automatic))
      continue;
    const std::string name =
        fmt::format("orders-{}-{}", study.in_time ? "time" : "space", study.model);
    Plot& plot = plots[name];
    const Plot single = order_plot(study);
    const Study& first = study.studies.front();
    plot = {fmt::format("{} on {}, in {}", study.model, study.subject,
                        study.in_time ? "time" : "space"),
            {single.x.label + " (scaled)", true},
            {"error in " + first.label() + " (scaled)", true},
            plot.series,
            plot_file(name)};
    plot.series.push_back(single.series.front());
    plot.series.back().label = fmt::format(
        "{}: order {}",
        study.in_time ? name_of(settings.stepper) : fmt::format("degree {}", settings.degree),
        decimals(first.orders.observed));
  }
  for (auto& [name, plot] : plots) {
    std::ranges::stable_sort(plot.series, {}, &Series::label);
    if (plot.series.size() > 1) page.add(plot);
  }
}

TextTable cross_checks(const PaperStudy& paper) {
  const auto verdict = [](bool agree) {
    return verdict_cell(agree ? Verdict::pass : Verdict::fail);
  };
  TextTable grid{{"verdict", "discrete ordinates against", "measure", "distance", "bound"}};
  grid.rows.push_back({verdict(paper.digits.computations_agree()),
                       "the collision series, on the Su–Olson tables", "largest, in E and T⁴",
                       scientific(paper.digits.largest_disagreement),
                       scientific(paper.digits.tolerance)});
  for (const HarmonicsCheck& check : paper.harmonics) {
    grid.rows.push_back({verdict(check.agrees()),
                         fmt::format("P99 on {}, {} linear cells", check.name, check.cells),
                         "relative L1, the larger of E and T",
                         scientific(std::max(check.energy_gap, check.temperature_gap)),
                         scientific(HarmonicsCheck::bound)});
  }
  return grid;
}

Plot digits_plot(const RecomputedTable& table) {
  Plot plot{"Su–Olson transport tables",
            {"t (scaled)", true},
            {"distance from the series (scaled)", true, 1e-10},
            {{"as printed", {}, {}, Stroke::markers},
             {"discrete ordinates", {}, {}, Stroke::markers},
             {"last printed digit", {}, {}, Stroke::guide}},
            plot_file("su-olson-digits")};
  for (const PrintedValue& value : table.values) {
    for (Series& series : plot.series) series.x.push_back(value.t);
    plot.series[0].y.push_back(value.misprint());
    plot.series[1].y.push_back(value.disagreement());
    plot.series[2].y.push_back(1e-5);
  }
  return plot;
}

}  // namespace

void add_verification(Document& page, const PaperStudy& paper) {
  page.add(Heading{"Verification"});
  page.add(
      Paragraph{"The checks of the default suite; data/checks.csv lists them all. On a "
                "manufactured solution, "
                "degree k must converge at order k + 1."});
  page.add(check_counts(paper.gate));
  for (const CheckResult& check : paper.gate.checks) {
    if (!passed(check.verdict))
      page.add(verdict_paragraph(check.verdict, check.name + ": " + check.reason));
  }
  add_order_plots(page, paper.gate);
  page.add(Paragraph{
      "The reference itself is checked against methods that share no discretisation with it."});
  page.add(cross_checks(paper));
}

void add_printed_digits(Document& page, const PrintedDigits& digits) {
  constexpr double listed_above = 1e-4;
  page.add(Heading{"The Su–Olson tables"});
  page.add(Paragraph{fmt::format(
      "Su and Olson print five decimals. We recompute their transport tables by a series over "
      "collisions and by "
      "discrete ordinates, which differ by at most {:.1e}, and their diffusion tables by Laplace "
      "inversion. The "
      "printed values come from public transcriptions, so a difference may be a transcriber's. "
      "data/su-olson-digits.csv has every value.",
      digits.largest_disagreement)});
  TextTable summary{{"table", "values", "off by over 1e-5", "median difference", "largest"}};
  for (const RecomputedTable& table : digits.tables) {
    summary.rows.push_back({"Su and Olson " + table.name, std::to_string(table.values.size()),
                            std::to_string(table.beyond_last_digit),
                            scientific(table.median_misprint), scientific(table.largest_misprint)});
  }
  page.add(std::move(summary));
  page.add(digits_plot(digits.tables.front()));
  page.add(
      Paragraph{fmt::format("The transport values that are off by more than {:g}:", listed_above)});
  TextTable grid{{"σa / σt", "t", "x", "field", "printed", "series", "ordinates", "difference"}};
  for (const PrintedValue& value : digits.tables.front().values) {
    if (value.misprint() <= listed_above) continue;
    grid.rows.push_back({significant(value.parameter), significant(value.t), significant(value.x),
                         value.material ? "T⁴" : "E", decimals(value.printed, 5),
                         decimals(value.analytic, 7), decimals(value.ordinates, 7),
                         scientific(value.misprint())});
  }
  page.add(std::move(grid));
}

std::string to_csv(const PrintedDigits& digits) {
  std::string csv = "table,parameter,t,x,field,printed,semi_analytic,ordinates\n";
  for (const RecomputedTable& table : digits.tables) {
    for (const PrintedValue& value : table.values) {
      csv += fmt::format("{},{},{},{},{},{},{},{}\n", csv_text(table.name), value.parameter,
                         value.t, value.x, value.material ? "material" : "radiation", value.printed,
                         csv_number(value.analytic), csv_number(value.ordinates));
    }
  }
  return csv;
}

}  // namespace radverify
