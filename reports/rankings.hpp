// Who wins, in words and tables.
#pragma once

#include <string>

#include "convergence/studies/compare.hpp"
#include "reports/document.hpp"

namespace radverify {

/// The winner's name, "agree", "cannot tell", or who wins with which flux.
Cell decision_cell(const Ranking& ranking);

/// The same in a sentence or two, with the errors.
Paragraph ranking_paragraph(const Ranking& ranking);

/// Each model's error in E with each boundary flux that was tried, if any was.
void add_flux_trials(Document& document, const Comparison& comparison);

}  // namespace radverify
