// Independent runs on all cores. Each task writes a result of its own, so results do not depend
// on the number of threads.
#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "references/reference.hpp"

namespace radverify {

/// Does task `index`, and may report the share of it that is done.
using Task = std::function<void(std::size_t index, const ShareDone& progress)>;

/// Runs one task for each weight, the heaviest first. A weight is a guess at the cost. `progress`
/// may be empty, and is never called from two threads at once. Calls may nest. If tasks throw, the
/// exception of the lowest index is rethrown, and tasks of higher index may be skipped.
void run_tasks(std::span<const double> weights, const Task& task, const ShareDone& progress = {});

/// Does `work` with at most `threads` threads for its tasks; 0 means one for each core.
void with_threads(int threads, const std::function<void()>& work);

/// The part of `progress` from share `from` to share `to`.
ShareDone part_of(const ShareDone& progress, double from, double to);

/// For work that goes on until it finds something.
void say_open_ended(const ShareDone& progress);

/// The processor time that the calling thread has used, in seconds.
double thread_seconds();

}  // namespace radverify
