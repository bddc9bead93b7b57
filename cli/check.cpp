#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "cli/commands.hpp"
#include "radverify/errors.hpp"
#include "reports/files.hpp"

namespace radverify {
namespace {

Selection selection_of(const Options& options) {
  Selection selection{options.filters};
  if (options.shard.empty()) return selection;
  std::istringstream text(options.shard);
  char slash = 0;
  text >> selection.shard >> slash >> selection.shards;
  if (!text || !text.eof() || slash != '/' || selection.shard < 1 ||
      selection.shard > selection.shards) {
    throw InputError(
        fmt::format("--shard takes I/N with I from 1 to N, such as 2/4, not '{}'", options.shard));
  }
  return selection;
}

int status_of(const GateResult& gate) {
  const auto any = [&](Breakdown cause) {
    return std::ranges::count(gate.checks, cause, &CheckResult::breakdown) > 0;
  };
  if (any(Breakdown::input)) return exit_bad_input;
  if (any(Breakdown::solver)) return exit_solver_failed;
  return passed(gate.verdict()) ? exit_passed : exit_failed;
}

}  // namespace

int check_command(const Options& options, Console& console) {
  const Suite suite = options.subject_text
                          ? parse_suite(*options.subject_text, options.subject)
                          : load_suite(options.subject.empty() ? "default" : options.subject);
  const Selection selection = selection_of(options);
  if (options.list) {
    if (options.outputs != OutputPaths{})
      throw InputError("--list prints names, and takes no other output");
    for (const Check& check : select_checks(suite, selection)) console.print(check.name + '\n');
    return exit_passed;
  }
  const std::string& stored = options.save_baseline;
  if (stored == "-") throw InputError("--save-baseline needs a file");
  Baseline baseline;
  if (!options.baseline.empty()) baseline = read_baseline(options.baseline);
  // Reading it first keeps the checks that are not run now, and spares a file of another kind.
  if (file_has_content(stored)) baseline = read_baseline(stored);
  GateResult gate = run_gate(suite, selection, console.progress());
  if (!options.baseline.empty()) hold_to_baseline(gate, suite, baseline, options.drift);
  if (!stored.empty() && passed(gate.verdict())) {
    write_file(stored, to_toml(updated_baseline(baseline, suite, gate)));
  } else if (!stored.empty()) {
    console.warn(stored + " is not written, since not every check passed");
  }
  return console.deliver(gate, status_of(gate));
}

}  // namespace radverify
