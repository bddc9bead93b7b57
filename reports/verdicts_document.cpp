// The documents of `mms`, `converge`, `orders` and `check`.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "convergence/orders/verdict.hpp"
#include "reports/format.hpp"
#include "reports/parts.hpp"
#include "reports/results.hpp"

namespace radverify {
namespace {

constexpr std::ptrdiff_t studies_abreast = 3;

/// The errors and pairwise orders of studies that share their levels.
TextTable level_grid(std::span<const Study> studies, bool in_time) {
  const std::vector<Level>& levels = studies.front().orders.levels;
  const bool cells = levels.front().cells > 0;
  TextTable grid{{in_time ? "step" : "h"}};
  if (cells) grid.columns.insert(grid.columns.begin(), "cells");
  for (const Study& study : studies)
    grid.columns.insert(grid.columns.end(), {study.label(), "order"});
  for (std::size_t i = 0; i < levels.size(); ++i) {
    std::vector<Cell>& row = grid.rows.emplace_back();
    if (cells) row.emplace_back(std::to_string(levels[i].cells));
    row.emplace_back(scientific(levels[i].h));
    for (const Study& study : studies) {
      const double error = study.orders.levels[i].error;
      const bool has_order = i > 0 && error > study.round_off;
      row.insert(row.end(),
                 {scientific(error), has_order ? decimals(study.orders.pairwise[i - 1]) : ""});
    }
  }
  return grid;
}

std::string with_uncertainty(double value, double uncertainty) {
  return decimals(value) + (std::isnan(uncertainty) ? "" : " +- " + decimals(uncertainty));
}

TextTable order_grid(const std::vector<Study>& studies) {
  const bool gci = std::ranges::any_of(studies, [](const Study& study) { return study.gci >= 0; });
  TextTable grid{{"", "expected", "observed", "all levels", "behaviour", "verdict"}};
  if (gci) grid.columns.emplace_back("GCI");
  for (const Study& study : studies) {
    const Orders& orders = study.orders;
    grid.rows.push_back({study.label(), significant(study.expected.value_or(Orders::unknown)),
                         with_uncertainty(orders.observed, orders.uncertainty),
                         with_uncertainty(orders.least_squares, orders.standard_error),
                         std::string(name_of(orders.behaviour)), verdict_cell(orders.verdict)});
    if (gci) grid.rows.back().emplace_back(percent(study.gci));
  }
  return grid;
}

TextTable extrapolation_grid(const std::vector<Extrapolation>& extrapolations) {
  TextTable grid{{"at the last time", "finest run", "trend", "order", "Richardson limit", "GCI"}};
  for (const Extrapolation& each : extrapolations) {
    grid.rows.push_back({each.quantity, significant(each.value, 10), each.trend,
                         decimals(each.order), significant(each.limit, 10), percent(each.gci)});
  }
  return grid;
}

TextTable summary_grid(const std::vector<Refinement>& refinements) {
  TextTable grid{{"study", "levels", "expected", "E", "F", "T", "verdict"}};
  for (const Refinement& refinement : refinements) {
    const Study& first = refinement.studies.front();
    auto& row = grid.rows.emplace_back(
        std::vector<Cell>{refinement.label(), std::to_string(first.orders.levels.size()),
                          significant(first.expected.value_or(Orders::unknown))});
    for (const Field field : all_fields) {
      double lowest = Orders::unknown;
      for (const Study& study : refinement.studies) {
        if (study.field == field) lowest = std::fmin(lowest, study.orders.observed);
      }
      row.emplace_back(decimals(lowest));
    }
    row.push_back(verdict_cell(refinement.verdict()));
  }
  return grid;
}

/// True where an integral norm converges and a stricter one does not, as at a jump.
bool passes_in_l1_alone(const Refinement& refinement) {
  return !passed(refinement.verdict()) && refinement.studies.front().norm == Norm::l1 &&
         std::ranges::all_of(refinement.studies, [](const Study& study) {
           return study.norm != Norm::l1 || passed(study.orders.verdict);
         });
}

std::string summary_of_pass(const CheckResult& check) {
  const std::string unjudged = check.refinement ? check.refinement->studies.front().unjudged : "";
  return unjudged.empty() ? check.summary : check.summary + ". " + unjudged;
}

void add_failed_check(Document& document, const CheckResult& check) {
  document.add(Heading{check.name});
  if (check.refinement) add_refinement(document, *check.refinement);
  const std::size_t line_end = check.reason.find('\n');
  document.add(verdict_paragraph(check.verdict, check.reason.substr(0, line_end)));
  if (line_end != std::string::npos) document.add(Verbatim{check.reason.substr(line_end + 1)});
}

TextTable drift_grid(const std::vector<Drift>& drifts) {
  TextTable grid{{"check", "figure", "baseline", "now", "change"}};
  for (const Drift& drift : drifts) {
    grid.rows.push_back({drift.check, drift.measure, significant(drift.stored),
                         significant(drift.now), percent(drift.now / drift.stored - 1)});
  }
  return grid;
}

}  // namespace

Plot order_plot(const Refinement& refinement) {
  Plot plot{refinement.label(),
            {refinement.in_time ? "time step" : "cell width h", true},
            {"error", true}};
  for (const Study& study : refinement.studies) {
    if (study.norm != refinement.studies.front().norm) continue;
    Series& series =
        plot.series.emplace_back(Series{study.label(), {}, {}, Stroke::line_and_markers});
    for (const Level& level : study.orders.levels) {
      series.x.push_back(level.h);
      series.y.push_back(level.error);
    }
  }
  if (const std::optional<double> order = refinement.studies.front().expected) {
    const std::vector<double> h{plot.series[0].x.front(), plot.series[0].x.back()};
    const double end = plot.series[0].y.back() / 2;
    plot.series.push_back({fmt::format("order {:g}", *order),
                           h,
                           {end * std::pow(h[0] / h[1], *order), end},
                           Stroke::guide});
  }
  return plot;
}

void add_refinement(Document& document, const Refinement& refinement) {
  const std::vector<Study>& studies = refinement.studies;
  if (!refinement.against.empty())
    document.add(Paragraph{"Errors against " + refinement.against + ":"});
  for (auto first = studies.begin(); first != studies.end();) {
    const auto differs = [&](const Study& s) {
      return s.field != first->field ||
             !std::ranges::equal(s.orders.levels, first->orders.levels, {}, &Level::h, &Level::h);
    };
    const auto end =
        std::find_if(first + 1, first + std::min(studies.end() - first, studies_abreast), differs);
    document.add(level_grid({first, end}, refinement.in_time));
    first = end;
  }
  document.add(order_grid(studies));
  document.add(order_plot(refinement));
  if (!refinement.extrapolations.empty())
    document.add(extrapolation_grid(refinement.extrapolations));
  add_diagnostics(document, refinement.runs);
  if (!refinement.unexercised.empty()) {
    document.add(
        Paragraph{fmt::format("This solution does not exercise, and so does not verify: {}.",
                              fmt::join(refinement.unexercised, "; "))});
  }
  for (const std::string& note : refinement.notes) document.add(Paragraph{note});
  if (passes_in_l1_alone(refinement)) {
    document.add(
        Paragraph{"Every field passes in L1. If the solution has a jump or a kink, or the scheme a "
                  "limiter, that is the norm to judge by: --norms l1."});
  }
}

Verdict Refinements::verdict() const {
  std::vector<Verdict> verdicts(all.size());
  std::ranges::transform(all, verdicts.begin(), &Refinement::verdict);
  return worst(verdicts);
}

Document to_document(const Refinements& refinements) {
  const bool alone = refinements.all.size() == 1;
  Document document{alone ? "Orders of " + refinements.all.front().label()
                          : "Orders of convergence"};
  std::vector<Verdict> verdicts;
  for (const Refinement& refinement : refinements.all) {
    verdicts.push_back(refinement.verdict());
    if (!alone && !refinements.detailed && passed(refinement.verdict())) continue;
    if (!alone) document.add(Heading{refinement.label()});
    add_refinement(document, refinement);
    document.add(verdict_paragraph(refinement.verdict(), refinement.reason()));
  }
  if (alone) return document;
  document.add(Heading{"Observed orders, the lowest over the norms"});
  document.add(summary_grid(refinements.all));
  std::vector<std::string> notes;
  for (const Refinement& each : refinements.all) {
    // The grid has one expected order for each.
    const auto as_listed = [&](const Study& study) {
      return study.expected == each.studies.front().expected;
    };
    if (refinements.detailed || !passed(each.verdict()) ||
        std::ranges::all_of(each.studies, as_listed))
      continue;
    for (const std::string& note : each.notes) notes.push_back(each.label() + ": " + note);
  }
  add_notes(document, notes);
  document.add(verdict_paragraph(
      refinements.verdict(), fmt::format("Of {} studies: {}.", verdicts.size(), tally(verdicts))));
  return document;
}

Document to_document(const GateResult& gate) {
  Document document{"Suite " + gate.suite};
  TextTable grid{{"verdict", "check", "result"}};
  std::vector<Verdict> verdicts;
  std::vector<std::string> notes;
  for (const CheckResult& check : gate.checks) {
    verdicts.push_back(check.verdict);
    grid.rows.push_back({verdict_cell(check.verdict), check.name,
                         passed(check.verdict) ? summary_of_pass(check) : "see below"});
    for (const std::string& note : check.notes) notes.push_back(check.name + ": " + note);
  }
  document.add(std::move(grid));
  add_notes(document, notes);
  for (const CheckResult& check : gate.checks) {
    if (!passed(check.verdict)) add_failed_check(document, check);
  }
  if (!gate.drifts.empty()) {
    document.add(Heading{"Drift from the baseline"});
    document.add(drift_grid(gate.drifts));
  }
  if (!passed(gate.verdict())) document.add(Heading{"Summary"});
  const std::string part =
      verdicts.size() < gate.suite_size ? fmt::format(" (of the suite's {})", gate.suite_size) : "";
  document.add(verdict_paragraph(
      gate.verdict(), fmt::format("{} check{}{}: {}.", verdicts.size(),
                                  verdicts.size() == 1 ? "" : "s", part, tally(verdicts))));
  return document;
}

}  // namespace radverify
