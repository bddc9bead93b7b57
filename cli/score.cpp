// `score` and `orders`: verdicts on another code's files.
#include "cli/commands.hpp"
#include "convergence/parallel.hpp"
#include "radverify/errors.hpp"

namespace radverify {

int score_command(const Options& options, Console& console) {
  const bool judged = options.files.size() > 1 || options.max_error;
  if (options.files.size() == 1 && options.criteria.order.expected) {
    throw InputError("--expect needs files from several meshes");
  }
  if (!judged && !options.outputs.at(static_cast<std::size_t>(Format::junit)).empty()) {
    throw InputError("--junit needs a verdict: give --max-error, or files from several meshes");
  }
  const Case loaded = options.load_subject();
  std::vector<FieldData> files(options.files.size());
  run_tasks(std::vector<double>(files.size(), 1), [&](std::size_t i, const ShareDone&) {
    files[i] = read_field_data(options.files[i], loaded.problem, options.reference.format);
  });
  ScoreSettings settings{options.models.empty() ? "" : options.models.front(),
                         options.reference,
                         options.reference.format.partial,
                         options.cells,
                         options.criteria,
                         options.max_error};
  // --columns and --averages describe the files to be scored, not a reference file.
  settings.reference.format = {.partial = settings.partial};
  const Score scored = score(loaded, files, settings, console.progress());
  return console.deliver(scored, scored.passed() ? exit_passed : exit_failed);
}

int orders_command(const Options& options, Console& console) {
  OrderCriteria criteria = options.criteria.order;
  criteria.round_off = 1e-12 * options.scale;
  Refinement table = judge_table(options.subject, options.reference.format.columns, criteria);
  if (!passed(table.verdict()) && options.scale == 0 &&
      table.studies.front().orders.levels.back().error < 1e-12) {
    table.notes.emplace_back(
        "A table does not show how large the solution is. If it is of size 1, "
        "errors this small are round-off: say so with --scale 1.");
  }
  return console.deliver(Refinements{{table}}, passed(table.verdict()) ? exit_passed : exit_failed);
}

}  // namespace radverify
