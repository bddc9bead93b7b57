// Numbers for what the eye sees in a profile of E.
#pragma once

#include "radverify/problem.hpp"
#include "radverify/solution.hpp"

namespace radverify {

double energy_at(const Profile& profile, double x);

/// The largest |E(x + width / 2) - E(x - width / 2)| for x between `left` and `right`.
double largest_change(const Profile& profile, double left, double right, double width);

/// The largest change over `width`, over that over four times the width: near 1 / 4 for a smooth
/// profile and near 1 for a jump.
double abruptness(const Profile& profile, double left, double right, double width);

/// Where the second difference of E - the true E is largest.
double sharpest_kink(const Profile& profile, const Profile& reference, double left, double right,
                     double width);

/// The largest E for x >= 0.
double peak_energy(const Profile& profile);

/// The last x at which E exceeds this share of its largest value for x >= 0.
double outer_edge(const Profile& profile, double share);

/// The L1 distance in E between `left` and `right`, over the integral of the true E there.
double distance_within(const Profile& first, const Profile& second, const Profile& reference,
                       double left, double right);

/// The rate at which the energy in the domain changes, over the rate at which the source and the
/// left end add to it. For a problem without a material.
double unsteadiness(const Problem& problem, const Profile& profile);

}  // namespace radverify
