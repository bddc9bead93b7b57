#include "cli/commands.hpp"

namespace radverify {

int orders_command(const Options& options, Console& console) {
  OrderCriteria criteria = options.criteria.order;
  criteria.round_off = 1e-12 * options.scale;
  Refinement table = judge_table(options.subject, options.reference.format, criteria);
  if (!passed(table.verdict()) && options.scale == 0 &&
      table.studies.front().orders.levels.back().error < 1e-12) {
    table.notes.emplace_back(
        "A table does not show how large the solution is. If it is of size 1, "
        "errors this small are round-off: say so with --scale 1.");
  }
  if (!passed(table.verdict()) && table.studies.size() > 1) {
    table.notes.emplace_back("Every column of errors is judged; --columns error=TITLE picks one.");
  }
  return console.deliver(Refinements{{table}}, passed(table.verdict()) ? exit_passed : exit_failed);
}

}  // namespace radverify
