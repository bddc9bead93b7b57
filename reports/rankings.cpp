#include "reports/rankings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "reports/format.hpp"

namespace radverify {
namespace {

std::string decision_word(const Contest& contest) {
  if (contest.decided()) return contest.better;
  return contest.decision() == Decision::agree ? "agree" : "cannot tell";
}

std::string contest_clause(const Contest& c) {
  const std::string errors =
      fmt::format("{} against {}", percent(c.better_error), percent(c.worse_error));
  if (c.decided()) {
    return fmt::format("{} wins: {} for {}, with an uncertainty of {} in the gap", c.better, errors,
                       c.worse, percent(c.margin));
  }
  if (c.decision() == Decision::agree) {
    return fmt::format("{} and {} agree: {}, and their errors differ by {} at most", c.better,
                       c.worse, errors, percent(c.largest_gap()));
  }
  return fmt::format("cannot tell {} from {}: {}, {}", c.better, c.worse, errors,
                     std::isnan(c.margin) ? "and the mesh's part in that is not known"
                                          : "but the gap is uncertain by " + percent(c.margin));
}

/// "m1 with kinetic; pm1 with marshak, riemann"
std::string by_flux_phrase(const Ranking& ranking) {
  std::vector<std::string> phrases;
  for (const Contest& each : ranking.by_flux) {
    const std::string start = decision_word(each) + " with ";
    const auto same = std::ranges::find_if(
        phrases, [&](const std::string& phrase) { return phrase.starts_with(start); });
    if (same == phrases.end()) {
      phrases.push_back(start + name_of(each.flux));
    } else {
      *same += ", " + name_of(each.flux);
    }
  }
  return fmt::format("{}", fmt::join(phrases, "; "));
}

bool is_unanimous(const Ranking& ranking) {
  return std::ranges::all_of(ranking.by_flux, [&](const Contest& each) {
    return decision_word(each) == decision_word(ranking.contest);
  });
}

Tone tone_of(const Ranking& ranking) {
  return ranking.decision <= Decision::agree ? Tone::good : Tone::doubtful;
}

}  // namespace

Cell decision_cell(const Ranking& ranking) {
  if (ranking.decision == Decision::depends_on_boundary && ranking.by_flux.empty()) {
    return {"no flux in common", Tone::doubtful};
  }
  const bool split = ranking.decision > Decision::agree && !is_unanimous(ranking);
  return {split ? by_flux_phrase(ranking) : decision_word(ranking.contest), tone_of(ranking)};
}

Paragraph ranking_paragraph(const Ranking& ranking) {
  const Contest& closest = ranking.contest;
  std::string text = fmt::format("In {} at t = {:g}, ", name_of(closest.field), closest.time);
  if (ranking.decision == Decision::depends_on_boundary) {
    text +=
        ranking.by_flux.empty()
            ? "no winner can be named: the models have no boundary flux in common."
            : fmt::format("the winner depends on the boundary flux: {}.", by_flux_phrase(ranking));
    return {text, tone_of(ranking)};
  }
  text += contest_clause(closest) + '.';
  if (closest.flux != BoundaryFlux::automatic) {
    text += fmt::format(" That is with the {} flux", name_of(closest.flux));
    const bool others = std::ranges::any_of(
        ranking.by_flux, [&](const Contest& each) { return each.flux != closest.flux; });
    text += !others                 ? "."
            : is_unanimous(ranking) ? "; the others say the same."
                                    : fmt::format(". Like for like: {}.", by_flux_phrase(ranking));
  }
  return {text, tone_of(ranking)};
}

void add_flux_trials(Document& document, const Comparison& comparison) {
  if (comparison.trials.empty() || comparison.runs.empty()) return;
  TextTable grid{{"t", "boundary flux"}};
  for (const Run& run : comparison.runs)
    grid.columns.insert(grid.columns.end(), {run.model, "due to mesh"});
  for (const double time : comparison.problem.times) {
    for (const FluxTrial& trial : comparison.trials) {
      auto& row = grid.rows.emplace_back(std::vector<Cell>{significant(time), name_of(trial.flux)});
      for (const Run& run : comparison.runs) {
        const FieldError* error = trial.error(run.model, time);
        row.emplace_back(percent(error != nullptr ? error->relative() : Sample::unknown));
        row.emplace_back(percent(error != nullptr ? error->discretisation_error : Sample::unknown));
      }
    }
  }
  document.add(Paragraph{
      "An open end matters here. \"Due to boundary\" is how far an error moves with the boundary "
      "flux. Relative L1 errors in E, with the same flux for every model:"});
  document.add(std::move(grid));
}

}  // namespace radverify
