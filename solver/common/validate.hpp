#pragma once

#include <span>
#include <string_view>

#include "radverify/problem.hpp"

namespace radverify {

/// Throws InputError unless each of `values`, which `coefficient` took at `x` and `t`, is finite
/// and not negative. `key` names a coefficient that has no origin.
void require_non_negative(const Coefficient& coefficient, std::string_view key,
                          std::span<const double> x, double t, std::span<const double> values);

/// Throws InputError unless |f| <= 1, up to round-off, for a reduced flux that follows from
/// `coefficient`.
void require_realizable(const Coefficient& coefficient, std::string_view key, double x, double t,
                        double f);

}  // namespace radverify
