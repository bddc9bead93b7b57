#include "convergence/gate/baseline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "input/text.hpp"
#include "input/toml.hpp"

namespace radverify {
namespace {

bool in_suite(const Suite& suite, const std::string& name) {
  return std::ranges::find(suite.checks, name, &Check::name) != suite.checks.end();
}

std::vector<Drift> find_drifts(const CheckResult& check, std::map<std::string, double> stored,
                               double tolerance) {
  std::vector<Drift> drifts;
  for (const Measure& measure : check.measures) {
    const auto entry = stored.extract(measure.name);
    const double old = entry ? entry.mapped() : Sample::unknown;
    if (std::abs(measure.value - old) <= tolerance * std::abs(old) + measure.noise) continue;
    drifts.push_back({check.name, measure.name, old, measure.value});
  }
  for (const auto& [name, old] : stored) drifts.push_back({check.name, name, old, Sample::unknown});
  return drifts;
}

void fail_with(CheckResult& check, const std::string& reason) {
  check.reason = passed(check.verdict) ? reason : check.reason + " " + reason;
  check.verdict = Verdict::fail;
}

}  // namespace

Baseline read_baseline(const std::string& path) {
  const TomlValue file = TomlValue::parse(read_text(path, 64 * max_toml_bytes), path);
  file.require_format(1);
  file.allow_only({"format", "baseline"});
  Baseline baseline;
  for (const TomlValue& check : file.at("baseline").members()) {
    auto& figures = baseline[check.key()];
    for (const TomlValue& figure : check.members()) figures[figure.key()] = figure.number();
  }
  return baseline;
}

Baseline updated_baseline(Baseline earlier, const Suite& suite, const GateResult& result) {
  std::erase_if(earlier, [&](const auto& entry) { return !in_suite(suite, entry.first); });
  for (const CheckResult& check : result.checks) {
    auto& figures = earlier[check.name];
    figures.clear();
    for (const Measure& measure : check.measures) figures[measure.name] = measure.value;
  }
  return earlier;
}

void hold_to_baseline(GateResult& result, const Suite& suite, const Baseline& baseline,
                      double tolerance) {
  for (CheckResult& check : result.checks) {
    if (check.breakdown != Breakdown::none) continue;
    const auto stored = baseline.find(check.name);
    if (stored == baseline.end()) {
      fail_with(check, "The baseline does not have this check; store it again.");
      continue;
    }
    const std::vector<Drift> drifts = find_drifts(check, stored->second, tolerance);
    if (drifts.empty()) continue;
    const Drift& first = drifts.front();
    const char* format = std::isnan(first.stored) ? "'{0}' is not in the baseline"
                         : std::isnan(first.now)  ? "'{0}' is no longer measured"
                                                  : "'{0}' moved from {1:.4g} to {2:.4g}";
    fail_with(check, fmt::format("It has drifted from the baseline: {}.",
                                 fmt::format(fmt::runtime(format), first.measure, first.stored,
                                             first.now)));
    result.drifts.insert(result.drifts.end(), drifts.begin(), drifts.end());
  }
  for (const auto& [name, figures] : baseline) {
    if (in_suite(suite, name)) continue;
    result.checks.push_back(
        {.name = name, .reason = "The baseline has this check, and the suite does not."});
  }
}

}  // namespace radverify
