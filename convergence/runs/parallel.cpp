#include "convergence/runs/parallel.hpp"
#include "solver/common/interrupt.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <ctime>
#include <exception>
#include <mutex>
#include <numeric>
#include <vector>

namespace radverify {

void run_tasks(std::span<const double> weights, const Task& task, const ShareDone& progress) {
  std::vector<std::size_t> order(weights.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater<>(), [&](std::size_t i) { return weights[i]; });
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);

  std::mutex mutex;
  std::vector<double> shares(weights.size());
  double done = 0;
  const auto report = [&](std::size_t index, double share) {
    const std::lock_guard lock(mutex);
    if (std::isnan(share) && progress) progress(share);
    if (!(share > shares[index])) return;
    done += (share - shares[index]) * weights[index];
    shares[index] = share;
    if (progress && total > 0) progress(std::min(done / total, 1.0));
  };

  std::atomic<std::size_t> next = 0;
  std::atomic<std::size_t> first_failed = weights.size();
  std::exception_ptr failure;
  const auto run_next = [&, interrupt = InterruptScope::flag()] {
    const InterruptScope scope(interrupt);
    const std::size_t index = order[next++];
    if (index > first_failed) return;
    try {
      stop_if_interrupted();
      task(index, [&](double share) { report(index, share); });
      report(index, 1);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (index > first_failed) return;
      first_failed = index;
      failure = std::current_exception();
    }
  };
  // Isolated, a thread that waits for these tasks does not start on an outer one meanwhile.
  tbb::this_task_arena::isolate([&] {
    tbb::task_group group;
    for (std::size_t i = 0; i < weights.size(); ++i) group.run(run_next);
    group.wait();
  });
  stop_if_interrupted();  // whatever the tasks made of it
  if (failure) std::rethrow_exception(failure);
}

void with_threads(int threads, const std::function<void()>& work) {
  const int cores = tbb::info::default_concurrency();
  tbb::task_arena(threads > 0 ? std::min(threads, cores) : cores).execute(work);
}

ShareDone part_of(const ShareDone& progress, double from, double to) {
  if (!progress) return {};
  return [=](double share) { progress(from + share * (to - from)); };
}

void say_open_ended(const ShareDone& progress) {
  if (progress) progress(unknown_share);
}

double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

}  // namespace radverify
