#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "reports/format.hpp"
#include "reports/paper/sections.hpp"

namespace radverify {
namespace {

Cell standing_cell(const ScoredCase& scored, const BoardEntry& standing) {
  if (!standing.failure.empty()) return {"failed", Tone::bad};
  const double error = 100 * standing.error;
  const int digits = error >= 1 ? 1 : error >= 0.1 ? 2 : 3;
  const std::string text =
      decimals(error, digits) + " ± " + decimals(100 * standing.uncertainty, digits);
  if (!standing.resolved()) return {text + " ?", Tone::doubtful};
  return scored.leads(standing) ? Cell(text + " *", Tone::good) : Cell(text);
}

TextTable standings_grid(const Scoreboard& board) {
  TextTable grid{{"closure", "moments", "mean", "CPU s"}};
  for (const ScoredCase& scored : board.cases)
    grid.columns.push_back(fmt::format("{} ({})", scored.name, scored.cells));
  for (const OverallStanding& overall : board.overall) {
    std::vector<Cell> row{overall.model, std::to_string(overall.unknowns),
                          decimals(100 * overall.error, 1), decimals(overall.cpu_seconds)};
    for (const ScoredCase& scored : board.cases) {
      row.push_back(standing_cell(scored, *scored.of(overall.model)));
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
  for (const BoardEntry& standing : scored.standings) {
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
  std::string text = fmt::format(
      "The geometric mean error is {} for {} and {} for {}, which costs {:.2g} times as much.",
      percent(a->error), first, percent(b->error), second, b->cpu_seconds / a->cpu_seconds);
  const std::array openings{first + " is clearly better", second + " is clearly better",
                            std::string("These meshes cannot tell")};
  for (std::size_t i = 0; i < cases.size(); ++i) {
    if (!cases[i].empty())
      text += fmt::format(" {} on {}.", openings[i], fmt::join(cases[i], ", "));
  }
  return text;
}

void add_scoreboard(Document& page, const Scoreboard& board) {
  page.add(Heading{"All closures"});
  page.add(Paragraph{
      "Relative L1 error in E in percent, at each case's last time, ± the part that the mesh and "
      "the reference may explain. All closures share one mesh of degree 2, whose cells are in "
      "brackets; to save time it may be coarser than the case's own. A question mark says that the "
      "mesh may explain the whole error. Among the rest, a star marks those that no other clearly "
      "beats. The mean is geometric, over the cases."});
  page.add(Paragraph{fmt::format(
      "All have the {} boundary flux, the only one that they share. With another, closures of two "
      "moments may rank otherwise wherever an open end matters; `compare` tries each.",
      name_of(scoreboard_flux))});
  page.add(standings_grid(board));
  for (const ScoredCase& scored : board.cases) {
    for (const BoardEntry& standing : scored.standings) {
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
    for (const BoardEntry& each : scored.standings) {
      csv += fmt::format("{},{},{},{},{},{},{},{}\n", scored.name, scored.cells, scored.reference,
                         each.model, csv_number(each.error), csv_number(each.uncertainty),
                         csv_number(each.cpu_seconds), csv_text(each.failure));
    }
  }
  return csv;
}

}  // namespace radverify
