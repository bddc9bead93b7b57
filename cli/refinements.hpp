// What `mms` and `converge` share: refinement studies of our own solvers.
#pragma once

#include <string>
#include <vector>

#include "cli/console.hpp"
#include "cli/options.hpp"

namespace radverify {

struct Pairing {
  Case study_case;
  Model model;
};

std::vector<Pairing> with_each(const Case& study_case, const std::vector<std::string>& models);

/// Studies each pairing at each degree and stepper asked for. Returns the exit status.
int refine_all(const std::vector<Pairing>& pairings, const Options& options, Console& console);

}  // namespace radverify
