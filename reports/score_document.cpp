// The document of `score`. Relative errors are fractions here, as --max-error takes them.
#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "reports/format.hpp"
#include "reports/parts.hpp"
#include "reports/results.hpp"

namespace radverify {
namespace {

TextTable score_grid(const Score& scored) {
  std::vector<FieldError> errors = scored.errors;
  std::ranges::stable_sort(errors, {}, [&](const FieldError& e) {
    return std::pair(e.field, scored.of_histories ? 0 : e.time);
  });
  TextTable grid{{"field", "t", "file", "L1", "L2", "max", "relative L1"}};
  if (scored.of_histories) grid.columns = {"field", "t", "file", "error", "relative"};
  for (const FieldError& error : errors) {
    const Norms& norms = error.difference.error;
    std::vector<Cell>& row = grid.rows.emplace_back(std::vector<Cell>{
        name_of(error.field), significant(error.time), error.model, scientific(norms.l1)});
    if (!scored.of_histories) row.insert(row.end(), {scientific(norms.l2), scientific(norms.linf)});
    row.emplace_back(scientific(error.relative()));
  }
  return grid;
}

std::string largest_error_sentence(const std::vector<FieldError>& errors) {
  const FieldError& largest = *std::ranges::max_element(errors, {}, [&](const FieldError& e) {
    return e.field != errors.front().field ? -2 : e.vanishes ? -1 : e.relative();
  });
  if (largest.vanishes) return lone_error_sentence(largest);
  const bool within = largest.relative() < largest.relative_doubt(Norm::l1);
  return fmt::format(
      "At t = {:g}, {} of {} has a relative error of {}{}.", largest.time, name_of(largest.field),
      largest.model, scientific(largest.relative()),
      within ? ", which is within the reference's uncertainty and the file's rounding" : "");
}

void add_outline(Document& document, const Score& scored, const Residual& outline) {
  const Axis along{scored.of_histories ? "t" : "x"};
  const std::string field = name_of(outline.field);
  const std::string title =
      scored.problem.name +
      (scored.of_histories ? "" : fmt::format(", t = {:g}", scored.problem.times.back()));
  const std::vector<double>& x = outline.nodes.x;
  std::vector<double> errors(x.size());
  std::ranges::transform(outline.values, outline.truth, errors.begin(), std::minus<>());
  document.add(Plot{title,
                    along,
                    {field},
                    {{scored.reference.info.name, x, outline.truth, Stroke::reference},
                     {"data", x, outline.values}}});
  document.add(Plot{title, along, {"error in " + field}, {{"data - reference", x, errors}}});
}

Plot map_plot(const Score& scored, const ErrorMap& map) {
  return {.title = fmt::format("{}, t = {:g}: error in {}", scored.problem.name,
                               scored.problem.times.back(), name_of(map.field)),
          .x = {"x", false, map.x.low, map.x.high},
          .y = {"y", false, map.y.low, map.y.high},
          .map = map.values};
}

void add_imprints(Document& document, const std::vector<Imprint>& imprints) {
  if (imprints.empty()) return;
  document.add(Paragraph{
      "The mesh's imprint, which vanishes in the true solution: the flux across the direction of "
      "x, relative to F, and the scatter of E among cells at one x, relative to E."});
  TextTable grid{{"t", "file", "flux across", "scatter"}};
  for (const Imprint& each : imprints) {
    grid.rows.push_back({significant(each.time), each.model, scientific(each.flux_across),
                         scientific(each.scatter)});
  }
  document.add(std::move(grid));
}

}  // namespace

Document to_document(const Score& scored) {
  Document document{"Errors on " + scored.problem.name};
  add_reference(document, scored.reference);
  document.add(score_grid(scored));
  for (const Residual& outline : scored.outlines) add_outline(document, scored, outline);
  for (const ErrorMap& map : scored.maps) document.add(map_plot(scored, map));
  add_imprints(document, scored.imprints);
  if (scored.refinement) add_refinement(document, *scored.refinement);
  add_notes(document, scored.notes);
  if (scored.bound) document.add(verdict_paragraph(scored.bound->verdict, scored.bound->reason));
  if (scored.refinement) {
    document.add(verdict_paragraph(scored.refinement->verdict(), scored.refinement->reason()));
  } else if (!scored.bound) {
    document.add(Paragraph{largest_error_sentence(scored.errors) +
                           " For a verdict, give --max-error, or files from three meshes."});
  }
  return document;
}

}  // namespace radverify
