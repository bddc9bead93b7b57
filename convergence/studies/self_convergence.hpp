// Orders and error bands where there is no exact solution.
#pragma once

#include <span>
#include <vector>

#include "convergence/studies/study.hpp"

namespace radverify {

/// A run's errors against a reference that has the same times.
std::vector<FieldError> errors_of(const Problem& problem, const Run& run,
                                  const Reference& reference);

/// Judges the differences between consecutive runs, which have decreasing `h`. The grid convergence
/// index uses no order above `design_order`.
std::vector<Study> judge_differences(const Problem& problem, std::span<const Run> runs,
                                     std::span<const double> h, bool in_time,
                                     const StudyCriteria& criteria, double design_order);

/// Richardson extrapolation from the last three runs, at the last time: of each field's L2 norm,
/// and of its value at each of `points`.
std::vector<Extrapolation> extrapolate_runs(const Problem& problem, std::span<const Run> runs,
                                            std::span<const double> h,
                                            const std::vector<double>& points, double design_order);

}  // namespace radverify
