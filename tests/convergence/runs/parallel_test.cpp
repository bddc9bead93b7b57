#include "convergence/runs/parallel.hpp"

#include <gmock/gmock.h>

#include <atomic>

#include "radverify/errors.hpp"

namespace radverify {
namespace {

TEST(Tasks, AllRunOnceAndProgressOnlyRises) {
  std::vector<std::atomic<int>> counts(40);
  std::vector<double> shares;
  const auto outer = [&](std::size_t i, const ShareDone& share) {
    run_tasks(
        std::vector<double>(10, 1), [&](std::size_t j, const ShareDone&) { ++counts[10 * i + j]; },
        share);
  };
  run_tasks(std::vector<double>{1, 5, 2, 3}, outer, [&](double share) { shares.push_back(share); });
  for (const std::atomic<int>& count : counts) EXPECT_EQ(count, 1);
  EXPECT_TRUE(std::ranges::is_sorted(shares));
  EXPECT_NEAR(shares.back(), 1, 1e-12);
}

TEST(Tasks, TheSameErrorComesOutOnAnyNumberOfThreads) {
  const auto task = [](std::size_t i, const ShareDone&) {
    if (i > 0) throw InputError(std::to_string(i));
  };
  for (const int threads : {1, 2}) {
    EXPECT_THAT(
        [&] { with_threads(threads, [&] { run_tasks(std::vector<double>{1, 2, 3, 4}, task); }); },
        ::testing::ThrowsMessage<InputError>("1"));
  }
}

}  // namespace
}  // namespace radverify
