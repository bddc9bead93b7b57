#include "convergence/gate/gate.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>

#include <cmath>
#include "convergence/orders/verdict.hpp"
#include "convergence/runs/parallel.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// Reading a case or a model may register a closure that another check names. Doing it in the
/// suite's order, before any check runs, keeps results independent of threads, filters and shards.
void register_closures(const Suite& suite) {
  std::vector<std::string> seen;
  const auto visit = [&](const std::string& name, const auto& load) {
    if (name.find_first_of("./") == std::string::npos || std::ranges::count(seen, name) > 0) return;
    seen.push_back(name);
    try {
      load();
    } catch (const InputError&) {
      return;  // the check that names it reports this
    }
  };
  for (const Check& check : suite.checks) {
    visit(check.case_name, [&] { load_case(check.case_name, check.overrides); });
    for (const std::string& model : check.models) visit(model, [&] { load_model(model); });
  }
}

/// Only * and ? are wildcards: names such as "beam[2]" stand for themselves.
bool name_holds(const std::string& name, const std::string& filter) {
  std::string pattern = "*";
  for (const char letter : filter) pattern += letter == '[' ? "[[]" : std::string(1, letter);
  return fnmatch((pattern + '*').c_str(), name.c_str(), FNM_NOESCAPE) == 0;
}

}  // namespace

std::vector<Check> select_checks(const Suite& suite, const Selection& selection) {
  std::vector<bool> chosen(suite.checks.size(), selection.filters.empty());
  for (const std::string& filter : selection.filters) {
    bool matched = false;
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      if (!name_holds(suite.checks[i].name, filter)) continue;
      chosen[i] = matched = true;
    }
    if (!matched) {
      throw InputError(
          fmt::format("no check of {} matches '{}'; --list shows their names", suite.name, filter));
    }
  }
  std::vector<Check> checks;
  int position = 0;
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    if (chosen[i] && position++ % selection.shards + 1 == selection.shard) {
      checks.push_back(suite.checks[i]);
    }
  }
  if (checks.empty()) {
    throw InputError(fmt::format("shard {} of {} is empty: there are only {} checks to share",
                                 selection.shard, selection.shards, position));
  }
  return checks;
}

Verdict GateResult::verdict() const {
  std::vector<Verdict> verdicts(checks.size());
  std::ranges::transform(checks, verdicts.begin(), &CheckResult::verdict);
  return worst(verdicts);
}

GateResult run_gate(const Suite& suite, const Selection& selection, const ShareDone& progress) {
  const std::vector<Check> checks = select_checks(suite, selection);
  register_closures(suite);
  GateResult result{suite.name, suite.checks.size(), std::vector<CheckResult>(checks.size())};
  const auto run = [&](std::size_t i, const ShareDone& share) {
    // A suite's progress is that of its many checks, however open the end of each.
    result.checks[i] =
        run_check(checks[i], [&](double done) { share(std::isnan(done) ? 0 : done); });
  };
  run_tasks(std::vector<double>(checks.size(), 1), run, progress);
  return result;
}

}  // namespace radverify
