// The document of `extrapolate`.
#include <cstddef>
#include <string>

#include "reports/format.hpp"
#include "reports/parts.hpp"
#include "reports/results.hpp"

namespace radverify {

Document to_document(const MeshLimit& limit) {
  Document document{"Limit of " + limit.source};
  TextTable levels{{"cells", "h", "value", "order"}};
  for (std::size_t i = 0; i < limit.levels.size(); ++i) {
    const Level& level = limit.levels[i];
    levels.rows.push_back({level.cells > 0 ? std::to_string(level.cells) : "-", scientific(level.h),
                           significant(level.error, 10),
                           i > 1 ? decimals(limit.orders[i - 2]) : ""});
  }
  document.add(std::move(levels));
  const Extrapolation& e = limit.extrapolation;
  document.add(TextTable{{"trend", "order", "Richardson limit", "GCI"},
                         {{e.trend, decimals(e.order), significant(e.limit, 10), percent(e.gci)}}});
  add_notes(document, limit.notes);
  document.add(limit.verdict ? verdict_paragraph(*limit.verdict, limit.reason)
                             : Paragraph{limit.reason});
  return document;
}

}  // namespace radverify
