#include "convergence/studies/self_convergence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace radverify {
namespace {

MeasuredLevel measure_difference(const Problem& problem, const Run& coarse, const Run& fine) {
  Reference reference;
  reference.solution = fine.solution;
  reference.uncertainty.resize(problem.times.size());
  return {.steps = static_cast<double>(fine.solution.diagnostics.steps),
          .errors = errors_of(problem, coarse, reference)};
}

/// A difference is the coarser solution's error less some of the finer's, and how much less depends
/// on the ratio of the two h. These factors bring each difference to the ratio of the last.
std::vector<double> ratio_factors(std::span<const double> h, double coarse, double fine,
                                  double coarse_to_fine) {
  std::vector<double> factors(h.size() - 1, 1);
  if (!(coarse > 0 && fine > 0 && std::isfinite(coarse + fine + coarse_to_fine))) return factors;
  const double alignment = std::clamp((coarse_to_fine - coarse) / fine, 0.0, 1.0);
  const auto last = h.last<3>();
  const double order = order_of_differences({last[0], last[1], last[2]}, coarse, fine, alignment);
  const auto kept = [&](std::size_t i) { return 1 - alignment * std::pow(h[i + 1] / h[i], order); };
  for (std::size_t i = 0; i < factors.size(); ++i) factors[i] = kept(factors.size() - 1) / kept(i);
  return factors;
}

}  // namespace

std::vector<FieldError> errors_of(const Problem& problem, const Run& run,
                                  const Reference& reference) {
  std::vector<FieldError> errors;
  for (std::size_t time = 0; time < run.solution.profiles.size(); ++time) {
    const Profile& profile = run.solution.profiles[time];
    const Yardstick yardstick(problem, reference, time, profile);
    const std::vector<Sample> values = profile.sample(yardstick.points());
    for (const Field field : fields_of(problem)) {
      if (yardstick.has(field)) errors.push_back(yardstick.error(run.model, values, field));
    }
  }
  return errors;
}

std::vector<Study> judge_differences(const Problem& problem, std::span<const Run> runs,
                                     std::span<const double> h, bool in_time,
                                     const StudyCriteria& criteria, double design_order) {
  std::vector<MeasuredLevel> levels;
  for (std::size_t i = 0; i + 1 < runs.size(); ++i) {
    levels.push_back(measure_difference(problem, runs[i], runs[i + 1]));
    levels.back().h = h[i];
    levels.back().cells = in_time ? 0 : runs[i].solution.diagnostics.cells;
  }
  if (runs.size() < 3) return judge_levels(problem, levels, criteria);
  const MeasuredLevel across = measure_difference(problem, runs.rbegin()[2], runs.back());
  const MeasuredLevel& finest = levels.back();
  std::vector<Study> studies = judge_levels(problem, levels, criteria, [&](Field field, Norm norm) {
    return ratio_factors(h, levels.rbegin()[1].error(field, norm), finest.error(field, norm),
                         across.error(field, norm));
  });
  for (Study& study : studies) {
    const double order = std::min(study.orders.observed, study.orders.pairwise.back());
    if (study.orders.verdict == Verdict::exact || !(order > 0.1)) continue;
    study.gci =
        grid_convergence_index(finest.error(*study.field, *study.norm), h.rbegin()[1] / h.back(),
                               std::min(order, design_order), passed(study.orders.verdict)) /
        finest.size(*study.field, *study.norm);
  }
  return studies;
}

std::vector<Extrapolation> extrapolate_runs(const Problem& problem, std::span<const Run> runs,
                                            std::span<const double> h,
                                            const std::vector<double>& points,
                                            double design_order) {
  if (runs.size() < 3) return {};
  std::array<std::array<Norms, 3>, 3> sizes;  // by run, then field
  std::array<std::vector<Sample>, 3> samples;
  for (std::size_t i = 0; i < 3; ++i) {
    const Profile& profile = runs.last<3>()[i].solution.profiles.back();
    std::ranges::transform(differences(profile, profile), sizes[i].begin(), &Difference::size);
    samples[i] = profile.sample(points);
  }
  std::vector<Extrapolation> results;
  for (const Field field : fields_of(problem)) {
    const auto add = [&](std::string quantity, Norm norm, const auto& value) {
      const double floor =
          round_off_in(field, problem.c, sizes[2][0][norm], sizes[2][2][norm],
                       static_cast<double>(runs.back().solution.diagnostics.steps));
      results.push_back(extrapolate(std::move(quantity), {h.rbegin()[2], h.rbegin()[1], h.back()},
                                    {value(0), value(1), value(2)}, floor, design_order));
    };
    add("L2 norm of " + name_of(field), Norm::l2,
        [&](int run) { return sizes[run][static_cast<std::size_t>(field)].l2; });
    for (std::size_t i = 0; i < points.size(); ++i) {
      add(fmt::format("{} at x = {}", name_of(field), points[i]), Norm::linf,
          [&](int run) { return value_of(samples[run][i], field); });
    }
  }
  return results;
}

}  // namespace radverify
