// The curves in (E, F) on which M1's multiplier alpha_1 is constant. PM1's correction is a multiple
// of that multiplier's gradient, so it vanishes along them.
//
// With r = gamma^2 / (1 - gamma^2), one curve has E ~ r^2 (3 + 4 r) and |F| ~ 4 sqrt(r^5 + r^6),
// both with the same factor.
#pragma once

#include "solver/closures/closure.hpp"

namespace radverify {

void m1_level_chords(const ChordBatch& batch);

}  // namespace radverify
