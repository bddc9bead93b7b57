#include "cli/commands.hpp"

namespace radverify {

int extrapolate_command(const Options& options, Console& console) {
  const MeshLimit limit =
      extrapolate_table(options.subject, options.reference.format, options.criteria.order);
  return console.deliver(limit,
                         !limit.verdict || passed(*limit.verdict) ? exit_passed : exit_failed);
}

}  // namespace radverify
