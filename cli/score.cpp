#include "cli/commands.hpp"
#include "radverify/errors.hpp"

namespace radverify {

int score_command(const Options& options, Console& console) {
  const Case loaded =
      load_case_at(options.subject, options.overrides, options.times, options.subject_text);
  const std::vector<FieldData> files =
      read_runs(options.files, loaded.problem, format_for(loaded, options.reference.format));
  if (files.size() == 1 && options.criteria.order.expected) {
    throw InputError("--expect needs files from several meshes");
  }
  const bool judged = files.size() > 1 || options.max_error;
  if (!judged && !options.outputs.at(static_cast<std::size_t>(Format::junit)).empty()) {
    throw InputError("--junit needs a verdict: give --max-error, or files from several meshes");
  }
  ScoreSettings settings{options.models.empty() ? "" : options.models.front(),
                         options.reference,
                         options.reference.format.partial,
                         options.cells,
                         options.criteria,
                         options.max_error};
  // --columns and --averages describe the files to be scored, not a reference file.
  settings.reference.format = {.partial = settings.partial, .held = options.reference.format.held};
  const Score scored = score(loaded, files, settings, console.progress());
  return console.deliver(scored, scored.passed() ? exit_passed : exit_failed);
}

}  // namespace radverify
