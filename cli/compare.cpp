#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "cli/commands.hpp"
#include "input/text.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

bool any_failed(const Comparison& comparison) {
  return !comparison.failures.empty();
}

Sweep run_sweep(const Options& options, const std::vector<Model>& models,
                const CompareSettings& settings, const ShareDone& progress) {
  std::istringstream text(options.sweep);
  std::string parameter;
  std::getline(text, parameter, '=');
  std::vector<double> values;
  for (std::string word; std::getline(text, word, ',');) {
    values.push_back(parse_number(trimmed(word)).value_or(Sample::unknown));
    if (!std::isfinite(values.back()))
      throw InputError(fmt::format("--sweep: '{}' is not a number", word));
  }
  if (values.empty()) throw InputError("--sweep takes a parameter and its values: NAME=V,V,...");
  const auto case_with = [&](const std::string& change) {
    std::vector<std::string> overrides = options.overrides;
    overrides.push_back(change);
    return load_case_at(options.subject, overrides, options.times);
  };
  return sweep(case_with, parameter, values, models, settings, progress);
}

}  // namespace

int compare_command(const Options& options, Console& console) {
  const Case loaded = options.load_subject();
  const std::vector<Model> models =
      find_models(options.models.empty() ? std::vector<std::string>{"m1", "pm1"} : options.models);
  const CompareSettings settings{options.run_settings(), options.reference};
  if (!options.sweep.empty()) {
    const Sweep swept = run_sweep(options, models, settings, console.progress());
    return console.deliver(swept, std::ranges::any_of(swept.comparisons, any_failed)
                                      ? exit_solver_failed
                                      : exit_passed);
  }
  const Comparison comparison = compare(loaded, models, settings, console.progress());
  return console.deliver(comparison, any_failed(comparison) ? exit_solver_failed : exit_passed);
}

}  // namespace radverify
