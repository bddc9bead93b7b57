// Pieces that several documents share.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "convergence/studies/compare.hpp"
#include "convergence/studies/study.hpp"
#include "reports/document.hpp"

namespace radverify {

Tone tone_of(Verdict verdict);
Cell verdict_cell(Verdict verdict);
/// "PASS. " and the reason.
Paragraph verdict_paragraph(Verdict verdict, const std::string& reason);
/// "12 pass, 1 fail".
std::string tally(std::span<const Verdict> verdicts);

void add_notes(Document& document, const std::vector<std::string>& notes);
/// Names the reference and its uncertainty, and warns where it is not the truth.
void add_reference(Document& document, const Reference& reference);

/// The runs' diagnostics, and what the columns mean.
void add_diagnostics(Document& document, std::span<const Run> runs);
/// Each of the runs' caveats, once.
void add_caveats(Document& document, std::span<const Run> runs);
/// `source` heads the first column.
TextTable error_grid(const std::string& source, std::span<const FieldError> errors);
/// An error in E, and what may explain it, in a sentence.
std::string lone_error_sentence(const FieldError& error);

/// One field of each run at the problem's time of that index, and the reference's if there is one.
Plot profile_plot(const Problem& problem, std::span<const Run> runs, const Reference* reference,
                  std::size_t time, Field field);
/// Errors against h, on logarithmic axes, with the expected slope.
Plot order_plot(const Refinement& refinement);
/// Levels, orders, extrapolations and runs of one refinement, without its verdict.
void add_refinement(Document& document, const Refinement& refinement);

}  // namespace radverify
