#include "cli/commands.hpp"
#include "convergence/runs/parallel.hpp"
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

}  // namespace radverify
