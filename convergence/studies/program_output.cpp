// Runs someone's program for a score.
#include <fmt/format.h>

#include <string>

#include "convergence/runs/process.hpp"
#include "convergence/studies/score.hpp"
#include "radverify/errors.hpp"

namespace radverify {

FieldData run_program_on(const Program& program, const Case& study_case, int cells) {
  const Problem& problem = study_case.problem;
  const FileFormat format = format_for(study_case, program.format);
  const DeferredInterrupts deferred;  // until the folder is gone
  const TemporaryFolder folder;
  const std::string output = folder.file(fmt::format("{}-cells.csv", cells));
  Problem at_end = problem;
  at_end.times = {problem.times.back()};
  run_process(program.arguments(cells, at_end.times.back(), output), program.folder,
              program.time_limit);
  try {
    FieldData data = read_field_data(output, at_end, format);
    data.source = fmt::format("the output on {} cells", cells);
    for (std::string& note : data.notes) note.replace(0, output.size(), data.source);
    return data;
  } catch (const InputError& error) {
    throw SolverError(fmt::format("the output of `{}` cannot be used: {}", program.command.front(),
                                  error.what()));
  }
}

}  // namespace radverify
