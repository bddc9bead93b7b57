// The sections of the report's page.
#pragma once

#include "convergence/paper/paper_study.hpp"
#include "reports/document.hpp"

namespace radverify {

void add_paper_figures(Document& page, const PaperStudy& paper);
void add_steady_states(Document& page, const PaperStudy& paper);
void add_spheres(Document& page, const PaperStudy& paper);
/// Who wins on how many of them.
std::string spheres_sentence(const PaperStudy& paper);
void add_error_figures(Document& page, const PaperStudy& paper);
void add_scoreboard(Document& page, const Scoreboard& board);
void add_verification(Document& page, const PaperStudy& paper);
void add_printed_digits(Document& page, const PrintedDigits& digits);

/// On how many cases each of two models is clearly better. Empty unless both took part.
std::string duel_sentence(const Scoreboard& board, const std::string& first,
                          const std::string& second);

std::string to_csv(const Scoreboard& board);
std::string to_csv(const PrintedDigits& digits);

/// Where a plot of that name is saved, without the extension.
inline std::string plot_file(const std::string& name) {
  return "plots/" + name;
}

}  // namespace radverify
