// Runs the checks of a suite.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "convergence/studies/study.hpp"
#include "input/suite.hpp"

namespace radverify {

/// A figure that a baseline keeps.
struct Measure {
  std::string name;
  double value = 0;
  double noise = 0;  ///< a change this small is round-off
};

/// Why a check has no result.
enum class Breakdown { none, solver, input };

struct CheckResult {
  std::string name;
  CheckKind kind = CheckKind::order;
  Verdict verdict = Verdict::fail;
  Breakdown breakdown = Breakdown::none;
  std::string reason;
  std::string summary;  ///< of a pass, in a few words
  double seconds = 0;
  std::vector<Measure> measures;
  std::optional<Refinement> refinement;
  std::vector<std::string> notes;
};

struct Selection {
  /// A check is chosen if its name holds one of these, in which * and ? are wildcards.
  std::vector<std::string> filters;
  int shard = 1;  ///< of `shards`, from 1; takes every shards-th check that the filters leave
  int shards = 1;
};

/// Throws InputError if a filter matches no check, or the shard is empty.
std::vector<Check> select_checks(const Suite& suite, const Selection& selection);

/// A figure that is not what the baseline says. NaN stands for one that either side lacks.
struct Drift {
  std::string check;
  std::string measure;
  double stored = 0;
  double now = 0;
};

struct GateResult {
  std::string suite;
  std::size_t suite_size = 0;
  std::vector<CheckResult> checks;
  std::vector<Drift> drifts;

  [[nodiscard]] Verdict verdict() const;
};

/// Never throws: whatever goes wrong becomes the check's result.
CheckResult run_check(const Check& check, const ShareDone& progress = {});

GateResult run_gate(const Suite& suite, const Selection& selection = {},
                    const ShareDone& progress = {});

}  // namespace radverify
