#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "convergence/runs/parallel.hpp"
#include "convergence/studies/compare.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// Two models at one value of the parameter.
struct Standing {
  double value;
  double gap;  ///< the first model's error less the second's, over their sum
  Contest contest;
  bool decided;
};

/// Where the gap is zero, between the first neighbours that differ in its sign.
double meeting_point(std::span<const Standing> standings, bool logarithmic) {
  const auto left = std::ranges::adjacent_find(
      standings, [](const Standing& a, const Standing& b) { return (a.gap < 0) != (b.gap < 0); });
  const Standing& right = left[1];
  const double share = left->gap / (left->gap - right.gap);
  return logarithmic ? left->value * std::pow(right.value / left->value, share)
                     : std::lerp(left->value, right.value, share);
}

void add_crossovers(const Sweep& sweep, const std::string& first, const std::string& second,
                    double time, std::vector<Crossover>& crossovers) {
  std::vector<Standing> since_decided;
  for (std::size_t i = 0; i < sweep.values.size(); ++i) {
    const FieldError* a = sweep.comparisons[i].error(first, time);
    const FieldError* b = sweep.comparisons[i].error(second, time);
    if (a == nullptr || b == nullptr || std::isnan(a->relative() - b->relative())) continue;
    // Errors change by decades along a sweep; their plain difference would favour the small end.
    const Ranking ranking = sweep.comparisons[i].ranking({first, second}, time);
    const Contest& closest = ranking.contest;
    const double gap =
        closest.gap() == 0 ? 0 : closest.gap() / (closest.better_error + closest.worse_error);
    const Standing now{sweep.values[i], closest.better == first ? -gap : gap, closest,
                       ranking.decided()};
    if (!since_decided.empty()) since_decided.push_back(now);
    if (!now.decided) continue;
    if (!since_decided.empty() && since_decided.front().contest.better != now.contest.better) {
      crossovers.push_back({time, now.contest.worse, now.contest.better,
                            since_decided.front().value, now.value,
                            meeting_point(since_decided, sweep.logarithmic())});
    }
    since_decided = {now};
  }
}

}  // namespace

bool Sweep::logarithmic() const {
  return values.front() > 0 && values.back() >= 10 * values.front();
}

std::vector<std::string> Sweep::models() const {
  std::vector<std::string> names;
  for (const Comparison& comparison : comparisons) {
    for (const FieldError& error : comparison.errors) {
      if (std::ranges::count(names, error.model) == 0) names.push_back(error.model);
    }
  }
  return names;
}

std::vector<Crossover> find_crossovers(const Sweep& sweep) {
  const std::vector<std::string> models = sweep.models();
  std::vector<Crossover> crossovers;
  for (const double time : sweep.comparisons.front().problem.times) {
    for (std::size_t i = 0; i < models.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j)
        add_crossovers(sweep, models[j], models[i], time, crossovers);
    }
  }
  return crossovers;
}

Sweep sweep(const std::function<Case(const std::string&)>& case_with, const std::string& parameter,
            std::vector<double> values, const std::vector<Model>& models,
            const CompareSettings& settings, const ShareDone& progress) {
  std::ranges::sort(values);
  if (values.empty() || std::ranges::adjacent_find(values) != values.end()) {
    throw InputError(fmt::format("the sweep of {} needs values, each once", parameter));
  }
  std::vector<Case> cases;
  cases.reserve(values.size());
  for (const double value : values) {
    cases.push_back(case_with(fmt::format("{}={}", parameter, value)));
    if (cases.back().problem.times != cases.front().problem.times) {
      throw InputError(fmt::format("{} moves the output times; fix them with --times", parameter));
    }
  }
  if (names_a_file(settings.reference.name)) {
    throw InputError(fmt::format("the table {} cannot be the reference for every value of {}",
                                 settings.reference.name, parameter));
  }
  Sweep result{parameter, values, std::vector<Comparison>(values.size())};
  CompareSettings each = settings;
  each.work_limit /= static_cast<double>(values.size());
  const auto compare_one = [&](std::size_t i, const ShareDone& share) {
    result.comparisons[i] = compare(cases[i], models, each, share);
  };
  run_tasks(std::vector<double>(values.size(), 1), compare_one, progress);
  result.crossovers = find_crossovers(result);
  return result;
}

}  // namespace radverify
