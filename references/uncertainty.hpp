// Uncertainties from the distance between two solutions.
#pragma once

#include <span>

#include "references/reference.hpp"

namespace radverify {

/// How far `other` lies from `profile`, relative to `profile`. Maxima are over `points`, if any.
Uncertainty difference(const Profile& profile, const Profile& other,
                       std::span<const double> points = {});

/// The largest uncertainty of E at any time. NaN counts as infinite.
double worst_energy_error(std::span<const Uncertainty> uncertainty, ToleranceNorm norm);

/// Applies `combine(double, double)` to each pair of figures.
template <class Combine>
Uncertainty combined(const Uncertainty& a, const Uncertainty& b, Combine combine) {
  const auto field = [&](const FieldUncertainty& x, const FieldUncertainty& y) {
    return FieldUncertainty{combine(x.relative_l1, y.relative_l1),
                            combine(x.relative_max, y.relative_max)};
  };
  return {field(a.energy, b.energy), field(a.flux, b.flux), field(a.temperature, b.temperature)};
}

}  // namespace radverify
