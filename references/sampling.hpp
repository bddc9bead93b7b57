// What can be learnt about a problem's data from samples: dense ones, and some in each of the
// panels in which a formula can hide nothing.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "solver/common/formula_shape.hpp"

namespace radverify {

/// About `count` increasing points, at least one between each pair of breaks and none on a break.
std::vector<double> dense_points(const Problem& problem, int count = 8192);

/// Those, and some inside each feature of the coefficient.
std::vector<double> probe_points(const Coefficient& coefficient, const Problem& problem,
                                 int count = 8192);

/// `temperature` may be left out where the coefficient does not depend on it.
std::vector<double> values_at(const Coefficient& coefficient, std::span<const double> x, double t,
                              std::span<const double> temperature = {});

/// A time just after `t`, where data that switch at `t` have switched.
double just_after(double t, double horizon);

/// Whether the coefficient keeps its values between two times, both left out. A dependence on the
/// temperature is not looked at.
bool is_steady(const Coefficient& coefficient, const Problem& problem, Range times);

/// The coefficient's one value, if it has the same at all places, times and temperatures.
std::optional<double> uniform_value(const Coefficient& coefficient, const Problem& problem);

/// The largest magnitude at t = 0.
double largest_value(const Coefficient& coefficient, const Problem& problem);

/// Throws InputError("it needs " + what) unless `holds`: how a reference says that it is not valid.
void needs(bool holds, std::string_view what);

}  // namespace radverify
