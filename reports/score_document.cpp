// The document of `score`.
#include <algorithm>

#include "reports/parts.hpp"
#include "reports/results.hpp"

namespace radverify {

Document to_document(const Score& scored) {
  Document document{"Errors on " + scored.problem.name};
  add_reference(document, scored.reference);
  document.add(error_grid("file", scored.errors));
  if (scored.refinement) add_refinement(document, *scored.refinement);
  add_notes(document, scored.notes);
  if (scored.bound) document.add(verdict_paragraph(scored.bound->verdict, scored.bound->reason));
  if (scored.refinement) {
    document.add(verdict_paragraph(scored.refinement->verdict(), scored.refinement->reason()));
  } else if (!scored.bound) {
    const FieldError& largest = *std::ranges::max_element(
        scored.errors, {},
        [](const FieldError& e) { return e.field == Field::energy ? e.relative() : -1; });
    document.add(Paragraph{lone_error_sentence(largest) +
                           " For a verdict, give --max-error, or files from three meshes."});
  }
  return document;
}

}  // namespace radverify
