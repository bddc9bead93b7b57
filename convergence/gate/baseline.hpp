// Stored figures of a suite's checks, to notice a change that still passes.
#pragma once

#include <map>
#include <string>

#include "convergence/gate/gate.hpp"

namespace radverify {

/// By the name of the check, then of the figure.
using Baseline = std::map<std::string, std::map<std::string, double>>;

/// Throws InputError, with the line.
Baseline read_baseline(const std::string& path);

/// `earlier` with the figures of `result` in place of its own, less checks that `suite` lacks.
Baseline updated_baseline(Baseline earlier, const Suite& suite, const GateResult& result);

/// Fails each check that the baseline lacks, or of which a figure has moved by more than the share
/// `tolerance`. Adds a failed check for each one in the baseline that the suite has lost.
void hold_to_baseline(GateResult& result, const Suite& suite, const Baseline& baseline,
                      double tolerance);

}  // namespace radverify
