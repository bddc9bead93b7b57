#include "cli/commands.hpp"
#include "cli/refinements.hpp"

namespace radverify {

int converge_command(const Options& options, Console& console) {
  const Case loaded = options.load_subject();
  return refine_all(with_each(loaded, options.models), options, console);
}

}  // namespace radverify
