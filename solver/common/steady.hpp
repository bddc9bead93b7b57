// The steady state of a problem: the limit of its solution for late times.
#pragma once

#include "radverify/problem.hpp"
#include "radverify/solution.hpp"

namespace radverify {

inline bool asks_for_steady_state(const Problem& problem) {
  return !problem.times.empty() && problem.times.back() == steady_time;
}

/// Neither end lets radiation out.
bool is_closed(const Problem& problem);

/// A problem with the same steady E and F, whose data do not vary with time. Its one time is that
/// in which its slowest mode decays, roughly. A steady material emits what it absorbs, so it
/// becomes a scatterer unless an opacity depends on it. Where no energy is lost, it starts from
/// its steady state. Throws InputError, saying why, if there is none. A model with a wave at rest
/// may keep radiation in a void for ever.
Problem steady_equivalent(const Problem& problem, bool has_wave_at_rest);

/// A profile of the equivalent problem as that of `problem`: at `steady_time`, and with T.
Profile as_steady_state(Profile profile, const Problem& problem);

}  // namespace radverify
