#include "convergence/runs/process.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>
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

/// A named pipe, which hangs up once the last process that could write to it has gone.
class Lifeline {
 public:
  Lifeline() {
    mkfifo(path.c_str(), 0600);
    reader_ = open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  }
  ~Lifeline() { close(reader_); }

  [[nodiscard]] bool hung_up(int milliseconds = 0) const {
    pollfd request{reader_, 0, 0};
    return poll(&request, 1, milliseconds) == 1 && (request.revents & POLLHUP) != 0;
  }

  const TemporaryFolder folder;
  const std::string path = folder.file("pipe");

 private:
  int reader_ = -1;
};

TEST(Process, TheTimeLimitAsksFirstAndEndsEveryDescendant) {
  const Lifeline line;
  // `timeout` and `setsid` leave the process group, and the second also its parent.
  EXPECT_THAT(failure_of({"sh", "-c",
                          "exec 3> \"$0\"; trap 'echo tidied; exit' TERM; (setsid sleep 100 &); "
                          "timeout 100 sleep 100 & wait",
                          line.path},
                         1),
              AllOf(::testing::HasSubstr("time limit of 1 s"), ::testing::EndsWith("tidied")));
  EXPECT_TRUE(line.hung_up());
}

TEST(Process, WhatAProgramLeavesBehindIsEndedEvenIfItIgnoresTheRequest) {
  const Lifeline line;
  EXPECT_EQ(failure_of({"sh", "-c", "exec 3> \"$0\"; trap '' TERM; setsid sleep 100 &", line.path}),
            "");
  EXPECT_TRUE(line.hung_up());
}

TEST(Process, AnInterruptLeavesNoProcessAndNoFolder) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGKILL}) {
    const Lifeline line;
    const pid_t harness = fork();
    if (harness == 0) {
      const rlimit no_core{};
      setrlimit(RLIMIT_CORE, &no_core);
      std::signal(signal, SIG_DFL);
      setenv("TMPDIR", line.folder.file("").c_str(), 1);
      {
        const DeferredInterrupts deferred;
        const TemporaryFolder scratch;
        failure_of({"sh", "-c", "exec 3> \"$0\"; setsid sleep 100 & kill -$1 $2; wait", line.path,
                    std::to_string(signal), std::to_string(getpid())});
      }
      _exit(0);
    }
    int status = 0;
    waitpid(harness, &status, 0);
    EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == signal) << signal;
    EXPECT_TRUE(line.hung_up(signal == SIGKILL ? 20'000 : 0)) << signal;
    const auto entries =
        std::ranges::distance(std::filesystem::directory_iterator(line.folder.file("")));
    EXPECT_EQ(entries, signal == SIGKILL ? 2 : 1) << signal;
  }
}

TEST(Process, AnOddEnvironmentDoesNoHarm) {
  const auto in_odd_environment = [] {
    std::signal(SIGCHLD, SIG_IGN);
    setenv("TMPDIR", "", 1);
    setenv("PWD", "/stale", 1);
    const TemporaryFolder folder;
    const std::string place = std::filesystem::canonical(folder.file(""));
    // A shell would mend PWD itself.
    run_process({"awk", "-v", "place=" + place, "BEGIN { exit ENVIRON[\"PWD\"] != place }"}, place,
                60);
    return failure_of({"false"}).find("status 1") != std::string::npos;
  };
  EXPECT_EXIT(_exit(in_odd_environment() ? 0 : 1), ::testing::ExitedWithCode(0), "");
}

}  // namespace
}  // namespace radverify
