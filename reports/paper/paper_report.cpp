#include "reports/paper/paper_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

#include "reports/format.hpp"
#include "reports/paper/sections.hpp"
#include "reports/parts.hpp"
#include "reports/rankings.hpp"
#include "reports/results.hpp"
#include "reports/svg.hpp"

namespace radverify {
namespace {

std::string winners_sentence(const PaperStudy& paper) {
  std::vector<std::string> parts;
  for (const auto& [kind, words] :
       {std::pair{"pm1", "PM1 is closer to transport on"}, std::pair{"m1", "M1 is closer on"},
        std::pair{"agree", "they agree on"},
        std::pair{"depends-on-boundary", "the boundary flux decides on"},
        std::pair{"cannot-tell", "the mesh hides the gap on"}}) {
    std::vector<std::string> names;
    for (const PaperCase& study : paper.cases) {
      const Ranking ranking = study.outcome(study.last());
      if ((ranking.decided() ? ranking.contest.better : name_of(ranking.decision)) == kind) {
        names.push_back(study.comparison.problem.name);
      }
    }
    if (!names.empty()) parts.push_back(fmt::format("{} {}", words, fmt::join(names, ", ")));
  }
  return fmt::format("At each case's last time, {}.", fmt::join(parts, "; "));
}

TextTable winners_grid(const PaperStudy& paper) {
  TextTable grid{{"case", "winner", "M1 error", "PM1 error", "due to mesh", "due to boundary",
                  "at earlier times"}};
  for (const PaperCase& study : paper.cases) {
    std::vector<std::string> earlier(study.last());
    for (std::size_t time = 0; time < earlier.size(); ++time) {
      const Ranking ranking = study.outcome(time);
      earlier[time] = ranking.decided() ? ranking.contest.better : name_of(ranking.decision);
    }
    const FieldError& m1 = study.error("m1", study.last());
    const FieldError& pm1 = study.error("pm1", study.last());
    grid.rows.push_back({study.comparison.problem.name, decision_cell(study.outcome(study.last())),
                         percent(m1.relative()), percent(pm1.relative()),
                         percent(std::max(m1.discretisation_error, pm1.discretisation_error)),
                         percent(std::max(m1.boundary_spread, pm1.boundary_spread)),
                         fmt::format("{}", fmt::join(earlier, ", "))});
  }
  return grid;
}

Paragraph verification_sentence(const PaperStudy& paper) {
  std::vector<Verdict> verdicts(paper.gate.checks.size());
  std::ranges::transform(paper.gate.checks, verdicts.begin(), &CheckResult::verdict);
  return verdict_paragraph(
      paper.verdict(),
      fmt::format(
          "{} Of {} checks of orders, conservation and errors: {}. The references {} each other.",
          passed(paper.verdict()) ? "Every verification passed."
                                  : "Not every verification passed, so doubt the figures above.",
          verdicts.size(), tally(verdicts),
          paper.references_agree() ? "agree with" : "disagree with"));
}

Cell finding_cell(ClaimStatus finding) {
  if (finding == ClaimStatus::confirmed) return {"confirmed", Tone::good};
  return finding == ClaimStatus::undecided ? Cell("cannot tell", Tone::doubtful)
                                           : Cell("not confirmed", Tone::bad);
}

void add_claims(Document& page, const std::vector<Claim>& claims) {
  page.add(Heading{"The paper's claims"});
  page.add(
      Paragraph{"The paper judges by eye. The criteria are ours; errors are relative L1 in E, and "
                "10% stands for "
                "\"close\". A model wins only where the gap exceeds the uncertainty, with every "
                "boundary flux."});
  for (auto first = claims.begin(); first != claims.end();) {
    page.add(Heading{first->subject, 2});
    TextTable grid{{"finding", "claim", "criterion", "measured"}};
    for (const std::string subject = first->subject;
         first != claims.end() && first->subject == subject; ++first) {
      grid.rows.push_back(
          {finding_cell(first->finding), first->statement, first->criterion, first->measured});
    }
    page.add(std::move(grid));
  }
}

std::string claims_csv(const std::vector<Claim>& claims) {
  std::string csv = "subject,claim,criterion,measured,finding\n";
  for (const Claim& claim : claims) {
    csv += fmt::format("{},{},{},{},{}\n", claim.subject, csv_text(claim.statement),
                       csv_text(claim.criterion), csv_text(claim.measured),
                       finding_cell(claim.finding).text);
  }
  return csv;
}

/// As a POSIX shell must be given it.
std::string shell_word(const std::string& word) {
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("-_./=,").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, plain)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

void add_record(Document& page, const PaperStudySettings& settings,
                const std::vector<std::string>& arguments) {
  std::string command = "radverify";
  for (const std::string& word : arguments) command += " " + shell_word(word);
  page.add(Heading{"How this was made"});
  page.add(Paragraph{fmt::format(
      "By radverify {}. This command repeats every figure but the processor times:", version())});
  page.add(Verbatim{command});
  const Settings solver;
  page.add(TextTable{
      {"setting", "value"},
      {{"scheme", fmt::format("{}, degree {}, limiter {}, stepper {}", name_of(solver.scheme),
                              solver.degree, name_of(solver.limiter), name_of(solver.stepper))},
       {"meshes of M1 against PM1", percent(settings.mesh_share) + " of the paper's cells"},
       {"mesh errors", "from runs on a half and a quarter of the cells"},
       {"references",
        fmt::format("to {:g} in relative L1, or better", reference_settings().tolerance)},
       {"scoreboard", fmt::format("{} closures on {} cases", settings.scoreboard.models.size(),
                                  settings.scoreboard.cases.size())},
       {"files", "plots/ has each plot as SVG and CSV; data/ has the tables"}}});
  page.add(
      Paragraph{"The paper is Frank, Hauck and Olbrant, \"Perturbed, Entropy-Based Closure for "
                "Radiative Transfer\". The tables are "
                "from Su and Olson, Ann. Nucl. Energy 24 (1997) 1035 and JQSRT 56 (1996) 337."});
}

}  // namespace

Document report_answer(const PaperStudy& paper) {
  Document page{std::string(report_title)};
  page.add(Heading{"The answer"});
  page.add(Paragraph{winners_sentence(paper) +
                     " A winner wins with each of the kinetic, marshak and riemann boundary "
                     "fluxes. Errors are relative L1 in the energy density E, with riemann; the "
                     "parts due to the mesh and the boundary are the larger of the two models'."});
  page.add(winners_grid(paper));
  page.add(Paragraph{spheres_sentence(paper)});
  page.add(verification_sentence(paper));
  const OverallStanding& best = paper.scoreboard.overall.front();
  page.add(
      Paragraph{fmt::format("Of {} closures on coarser meshes, all with the {} flux, {} has the "
                            "least geometric mean error, {}. A "
                            "perturbation or one more moment? {}",
                            paper.scoreboard.overall.size(), name_of(scoreboard_flux), best.model,
                            percent(best.error), duel_sentence(paper.scoreboard, "pm1", "m2"))});
  const auto count = [&](ClaimStatus finding) {
    return std::ranges::count(paper.claims, finding, &Claim::finding);
  };
  page.add(
      Paragraph{fmt::format("Of {} claims in the paper by Frank, Hauck and Olbrant, we confirm {}, "
                            "do not confirm {} and cannot tell for {}.",
                            paper.claims.size(), count(ClaimStatus::confirmed),
                            count(ClaimStatus::not_confirmed), count(ClaimStatus::undecided))});
  return page;
}

std::vector<ReportFile> report_files(const PaperStudy& paper,
                                     const std::vector<std::string>& arguments) {
  Document page = report_answer(paper);
  add_paper_figures(page, paper);
  add_steady_states(page, paper);
  add_spheres(page, paper);
  add_claims(page, paper.claims);
  add_scoreboard(page, paper.scoreboard);
  add_error_figures(page, paper);
  add_verification(page, paper);
  add_printed_digits(page, paper.digits);
  add_record(page, paper.settings, arguments);

  std::vector<ReportFile> files{{"data/claims.csv", claims_csv(paper.claims)},
                                {"data/scoreboard.csv", to_csv(paper.scoreboard)},
                                {"data/checks.csv", to_csv(paper.gate)},
                                {"data/su-olson-digits.csv", to_csv(paper.digits)}};
  for (const PaperCase& study : paper.cases) {
    files.push_back(
        {"data/errors-" + study.comparison.problem.name + ".csv", to_csv(study.comparison)});
  }
  for (const PaperCase& study : paper.steady) {
    files.push_back(
        {"data/errors-" + study.comparison.problem.name + "-steady.csv", to_csv(study.comparison)});
  }
  for (const Comparison& sphere : paper.spheres) {
    files.push_back({"data/errors-" + sphere.problem.name + ".csv", to_csv(sphere)});
  }
  for (const Block& block : page.blocks) {
    const auto* plot = std::get_if<Plot>(&block);
    if (plot == nullptr) continue;
    files.push_back({plot->file + ".svg", to_svg(*plot)});
    files.push_back({plot->file + ".csv", to_csv(*plot)});
  }
  files.push_back({std::string(report_page), to_html(page)});
  return files;
}

}  // namespace radverify
