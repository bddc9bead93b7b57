#include "convergence/runs/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <mutex>
#include <system_error>

#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// The process groups that run now; 0 marks a free slot. A signal handler reads them.
std::array<std::atomic<pid_t>, 1024> running_groups;

void end_groups_and_die(int signal) {
  for (const auto& slot : running_groups) {
    if (const pid_t group = slot; group > 0) kill(-group, SIGKILL);
  }
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

/// A group of its own hides the child from the terminal's Ctrl-C, so we pass that on.
void forward_interrupts() {
  static std::once_flag once;
  std::call_once(once, [] {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
      struct sigaction action{};
      sigaction(signal, nullptr, &action);
      if (action.sa_handler == SIG_DFL) std::signal(signal, end_groups_and_die);
    }
  });
}

/// Starts the program in a process group of its own, printing to `output`. Returns an errno value.
int spawn(std::vector<std::string> arguments, const std::string& folder, int output, pid_t& pid) {
  std::vector<char*> pointers;
  pointers.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) pointers.push_back(argument.data());
  pointers.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
  if (!folder.empty()) posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  const int error =
      posix_spawnp(&pid, pointers[0], &actions, &attributes, pointers.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

class Child {
 public:
  Child(const std::vector<std::string>& arguments, const std::string& folder) {
    forward_interrupts();
    std::array<int, 2> ends{-1, -1};
    int error = pipe2(ends.data(), O_CLOEXEC) == 0 ? 0 : errno;
    if (error == 0) error = spawn(arguments, folder, ends[1], pid_);
    close(ends[1]);
    output_ = ends[0];
    if (error != 0) {
      close(output_);
      throw SolverError(fmt::format("could not start `{}`: {}", arguments.front(),
                                    std::generic_category().message(error)));
    }
    for (auto& slot : running_groups) {
      if (pid_t free = 0; slot.compare_exchange_strong(free, pid_)) {
        slot_ = &slot;
        break;
      }
    }
  }
  ~Child() {
    // The leader is reaped last: until then its number cannot go to another process.
    kill(-pid_, SIGKILL);
    kill(pid_, SIGKILL);
    if (slot_ != nullptr) *slot_ = 0;
    waitpid(pid_, nullptr, 0);
    close(output_);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  /// Waits for the end, and says what went wrong; empty if nothing did.
  std::string wait(double time_limit) {
    const auto start = std::chrono::steady_clock::now();
    siginfo_t end{};
    while (waitid(P_PID, pid_, &end, WEXITED | WNOHANG | WNOWAIT) == 0 && end.si_pid == 0) {
      if (std::chrono::steady_clock::now() - start > std::chrono::duration<double>(time_limit)) {
        return fmt::format("was stopped at its time limit of {:g} s", time_limit);
      }
      if (!read_some(10)) poll(nullptr, 0, 1);
    }
    // A pipe holds 64 kB; more than that comes from a process that outlived the program.
    for (int reads = 0; reads < 64 && read_some(0);) ++reads;
    if (end.si_pid == 0) return "ended in a way that could not be learned";
    if (end.si_code != CLD_EXITED) {
      return fmt::format("was killed by signal {} ({})", end.si_status, strsignal(end.si_status));
    }
    return end.si_status == 0 ? "" : fmt::format("exited with status {}", end.si_status);
  }

  [[nodiscard]] const std::string& last_words() const { return tail_; }

 private:
  static constexpr std::size_t kept_bytes = 2000;

  bool read_some(int milliseconds) {
    pollfd request{output_, POLLIN, 0};
    if (poll(&request, 1, milliseconds) <= 0) return false;
    std::array<char, 1 << 14> buffer{};
    const ssize_t count = read(output_, buffer.data(), buffer.size());
    if (count <= 0) return false;
    tail_.append(buffer.data(), count);
    if (tail_.size() > kept_bytes) tail_.replace(0, tail_.size() - kept_bytes, "...");
    return true;
  }

  pid_t pid_ = 0;
  int output_ = -1;
  std::atomic<pid_t>* slot_ = nullptr;
  std::string tail_;
};

}  // namespace

void run_process(const std::vector<std::string>& arguments, const std::string& folder,
                 double time_limit) {
  Child child(arguments, folder);
  const std::string failure = child.wait(time_limit);
  if (failure.empty()) return;
  std::string words = child.last_words();
  words.erase(words.find_last_not_of(" \r\n") + 1);
  throw SolverError(fmt::format("`{}` {}{}{}", fmt::join(arguments, " "), failure,
                                words.empty() ? ", and printed nothing" : ". It printed:\n",
                                words));
}

TemporaryFolder::TemporaryFolder()
    : path_(
          std::filesystem::absolute(std::filesystem::temp_directory_path() / "radverify-XXXXXX")) {
  if (mkdtemp(path_.data()) == nullptr) {
    throw InputError(fmt::format("cannot make the temporary folder {}: {}", path_,
                                 std::generic_category().message(errno)));
  }
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace radverify
