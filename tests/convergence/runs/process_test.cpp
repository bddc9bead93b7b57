#include "convergence/runs/process.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>

#include "radverify/errors.hpp"

namespace radverify {
namespace {

std::string failure_of(const std::vector<std::string>& arguments, double time_limit = 60) {
  try {
    run_process(arguments, "", time_limit);
  } catch (const SolverError& error) {
    return error.what();
  }
  return "";
}

TEST(Process, ReportsHowAProgramEndedInItsOwnWords) {
  using ::testing::HasSubstr;
  EXPECT_EQ(failure_of({"true"}), "");
  EXPECT_THAT(failure_of({"sh", "-c", "printf 'neg%s\\n' ative >&2; exit 7"}),
              AllOf(HasSubstr("status 7"), HasSubstr("negative")));
  EXPECT_THAT(failure_of({"sh", "-c", "kill -TERM $$"}), HasSubstr("signal 15"));
  EXPECT_THAT(failure_of({"./no-such-program"}), HasSubstr("No such file"));
  const std::string flood = failure_of({"sh", "-c", "seq 1 99999; echo $((100000 + 1)); exit 1"});
  EXPECT_THAT(flood, ::testing::EndsWith("100001"));
  EXPECT_LT(flood.size(), 3000U);
}

TEST(Process, ArgumentsPassThroughNoShell) {
  const TemporaryFolder folder;
  run_process({"touch", "a b; $HOME *"}, folder.file(""), 60);
  EXPECT_TRUE(std::ifstream(folder.file("a b; $HOME *")).good());
}

TEST(Process, TheTimeLimitEndsTheProgramsChildrenToo) {
  // A pipe hangs up once the last process that could write to it has gone.
  const TemporaryFolder folder;
  const std::string pipe = folder.file("pipe");
  ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
  pollfd reader{open(pipe.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC), 0, 0};
  EXPECT_THAT(failure_of({"sh", "-c", "sleep 100 > \"$0\" & wait", pipe}, 1),
              ::testing::HasSubstr("time limit of 1 s"));
  EXPECT_EQ(poll(&reader, 1, 20'000), 1);
  EXPECT_NE(reader.revents & POLLHUP, 0);
  close(reader.fd);
}

}  // namespace
}  // namespace radverify
