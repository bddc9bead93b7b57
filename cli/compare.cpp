#include <algorithm>

#include "cli/commands.hpp"
#include "cli/parser.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

bool any_failed(const Comparison& comparison) {
  return !comparison.failures.empty();
}

Sweep run_sweep(const Options& options, const std::vector<Model>& models,
                const CompareSettings& settings, const ShareDone& progress) {
  const std::size_t equals = options.sweep.find('=');
  if (equals == std::string::npos)
    throw InputError("--sweep takes a parameter and its values: NAME=V,V,...");
  const std::string parameter = options.sweep.substr(0, equals);
  std::vector<double> values;
  std::ranges::transform(split_list(options.sweep.substr(equals + 1)), std::back_inserter(values),
                         number_of("V", false).read);
  const auto case_with = [&](const std::string& change) {
    std::vector<std::string> overrides = options.overrides;
    overrides.push_back(change);
    return load_case_at(options.subject, overrides, options.times, options.subject_text);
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
