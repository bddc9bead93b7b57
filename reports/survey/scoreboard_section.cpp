#include <fmt/format.h>

#include <algorithm>

#include "reports/format.hpp"
#include "reports/survey/sections.hpp"

namespace radverify {
namespace {

Cell standing_cell(const Standing& standing, Tone tone = Tone::plain) {
  if (!standing.failure.empty()) return {"failed", Tone::bad};
  const double error = 100 * standing.error;
  const int digits = error >= 1 ? 1 : error >= 0.1 ? 2 : 3;
  return {decimals(error, digits) + " ± " + decimals(100 * standing.uncertainty, digits), tone};
}

Grid standings_grid(const Scoreboard& board) {
  Grid grid{{"closure", "moments", "mean", "CPU s"}};
  for (const ScoredCase& scored : board.cases)
    grid.columns.push_back(fmt::format("{} ({})", scored.name, scored.cells));
  for (const OverallStanding& overall : board.overall) {
    std::vector<Cell> row{overall.model, std::to_string(overall.unknowns),
                          decimals(100 * overall.error, 1), decimals(overall.cpu_seconds)};
    for (const ScoredCase& scored : board.cases) {
      const Standing& standing = *scored.of(overall.model);
      const bool leads = scored.leads(standing);
      row.push_back(standing_cell(standing, leads ? Tone::good : Tone::plain));
      if (leads) row.back().text = "* " + row.back().text;
    }
    grid.rows.push_back(std::move(row));
  }
  return grid;
}

/// Members of a family, such as p1 and p3, lie on one line.
Plot cost_plot(const ScoredCase& scored) {
  Plot plot{fmt::format("{}, {} cells", scored.name, scored.cells),
            {"processor time (s)", true},
            {"relative L1 error in E", true},
            {},
            plot_file(scored.name + "-cost")};
  std::string last_family;
  for (const Standing& standing : scored.standings) {
    const std::string family =
        standing.model.substr(0, standing.model.find_last_not_of("0123456789") + 1);
    if (family == last_family) {
      plot.series.back().label += ", " + standing.model;
      plot.series.back().stroke = Stroke::line_and_markers;
    } else {
      plot.series.push_back({standing.model, {}, {}, Stroke::markers});
    }
    plot.series.back().x.push_back(standing.cpu_seconds);
    plot.series.back().y.push_back(standing.error);
    last_family = family;
  }
  return plot;
}

void add_duels(Document& page, const Scoreboard& board, const std::string& heading,
               const std::vector<std::array<const char*, 2>>& pairs) {
  page.add(Heading{heading, 2});
  for (const auto& [first, second] : pairs) {
    const std::string sentence = duel_sentence(board, first, second);
    if (!sentence.empty()) page.add(Paragraph{sentence});
  }
}

}  // namespace

std::string duel_sentence(const Scoreboard& board, const std::string& first,
                          const std::string& second) {
  const auto a = std::ranges::find(board.overall, first, &OverallStanding::model);
  const auto b = std::ranges::find(board.overall, second, &OverallStanding::model);
  if (a == board.overall.end() || b == board.overall.end()) return "";
  std::array<std::vector<std::string>, 3> cases;
  for (const ScoredCase& scored : board.cases) {
    const bool wins = clearly_better(*scored.of(first), *scored.of(second));
    const bool loses = clearly_better(*scored.of(second), *scored.of(first));
    cases[wins ? 0 : loses ? 1 : 2].push_back(scored.name);
  }
  const auto listed = [](const std::vector<std::string>& names) {
    return names.empty() ? "no case" : fmt::format("{}", fmt::join(names, ", "));
  };
  return fmt::format(
      "{} has a mean error of {} and {} of {}, at {:.2g} times the cost. {} is clearly better on "
      "{}; {} on {}.{}",
      first, percent(a->error), second, percent(b->error), b->cpu_seconds / a->cpu_seconds, first,
      listed(cases[0]), second, listed(cases[1]),
      cases[2].empty() ? "" : " These meshes cannot tell on " + listed(cases[2]) + ".");
}

void add_scoreboard(Document& page, const Scoreboard& board) {
  page.add(Heading{"All closures"});
  page.add(
      Paragraph{"Relative L1 error in E in percent, averaged over each case's times, ± the part "
                "that the mesh and the reference "
                "may explain. All closures share one mesh of degree 2, whose cells are in "
                "brackets; to save time it is coarser "
                "than the case's own. A star marks those that no other clearly beats. The mean is "
                "geometric, over the cases."});
  page.add(standings_grid(board));
  for (const ScoredCase& scored : board.cases) {
    for (const Standing& standing : scored.standings) {
      if (standing.failure.empty()) continue;
      page.add(Paragraph{
          fmt::format("{} failed on {}: {}", standing.model, scored.name, standing.failure),
          Tone::bad});
    }
  }
  add_duels(page, board, "A perturbation, or one more moment?",
            {{"pm1", "m2"}, {"pm1", "p2"}, {"pm2", "m3"}, {"d1", "p2"}, {"d2", "p3"}});
  add_duels(page, board, "Does a smooth control help?", {{"pm1", "pm1-smooth"}});
  page.add(Heading{"Error against cost", 2});
  for (const ScoredCase& scored : board.cases) page.add(cost_plot(scored));
}

std::string to_csv(const Scoreboard& board) {
  std::string csv = "case,cells,reference,model,relative_l1,uncertainty,cpu_seconds,failure\n";
  for (const ScoredCase& scored : board.cases) {
    for (const Standing& each : scored.standings) {
      csv += fmt::format("{},{},{},{},{},{},{},{}\n", scored.name, scored.cells, scored.reference,
                         each.model, csv_number(each.error), csv_number(each.uncertainty),
                         csv_number(each.cpu_seconds), csv_text(each.failure));
    }
  }
  return csv;
}

}  // namespace radverify
