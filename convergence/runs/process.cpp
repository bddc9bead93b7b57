#include "convergence/runs/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <system_error>

#include "convergence/runs/supervisor.hpp"
#include "radverify/errors.hpp"
#include "solver/common/interrupt.hpp"

namespace radverify {
namespace {

std::atomic<int> deferrals = 0;
std::atomic<int> pending_signal = 0;

void die_of(int signal) {
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void on_interrupt(int signal) {
  pending_signal = signal;
  if (deferrals == 0) die_of(signal);
}

[[noreturn]] void fail_to_start(const std::string& program, int error) {
  throw SolverError(
      fmt::format("could not start `{}`: {}", program, std::generic_category().message(error)));
}

struct Pipe {
  explicit Pipe(const std::string& program) {
    if (pipe2(ends.data(), O_CLOEXEC) != 0) fail_to_start(program, errno);
  }
  ~Pipe() {
    close(ends[0]);
    close(ends[1]);
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;

  /// The number of bytes read; none if none came in time.
  std::size_t take(void* buffer, std::size_t size, int milliseconds) const {
    pollfd request{ends[0], POLLIN, 0};
    const ssize_t count = poll(&request, 1, milliseconds) > 0 ? read(ends[0], buffer, size) : 0;
    return count > 0 ? count : 0;
  }

  std::array<int, 2> ends{-1, -1};
};

/// Ours, but with a PWD that is true for the program, and no empty TMPDIR to trip it up.
std::vector<std::string> environment_in(const std::string& folder) {
  std::vector<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (!text.starts_with("PWD=") && text != "TMPDIR=") entries.emplace_back(text);
  }
  std::error_code error;
  const std::filesystem::path place = std::filesystem::canonical(folder + ".", error);
  if (!error) entries.push_back("PWD=" + place.string());
  return entries;
}

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

/// Starts the program in a process group of its own, and returns the number of its supervisor.
pid_t launch(std::vector<std::string> arguments, const std::string& folder, double time_limit,
             const Pipe& output, const Pipe& report) {
  std::vector<std::string> environment = environment_in(folder.empty() ? "" : folder + "/");
  const std::vector<char*> words = pointers_to(arguments);
  const std::vector<char*> entries = pointers_to(environment);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, output.ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output.ends[1], STDERR_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  if (!folder.empty()) posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
  const pid_t supervisor = start_supervisor(
      {words.data(), entries.data(), &actions, &attributes, time_limit}, report.ends[1]);
  const int error = errno;
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (supervisor < 0) fail_to_start(arguments.front(), error);
  return supervisor;
}

/// Waits for the supervisor to go, and returns the end of what was printed meanwhile.
std::string last_words(pid_t supervisor, const Pipe& output) {
  constexpr std::size_t kept_bytes = 2000;
  std::string tail;
  const auto read_some = [&](int milliseconds) {
    std::array<char, 1 << 14> buffer{};
    const std::size_t count = output.take(buffer.data(), buffer.size(), milliseconds);
    tail.append(buffer.data(), count);
    if (tail.size() > kept_bytes) tail.replace(0, tail.size() - kept_bytes, "...");
    return count > 0;
  };
  while (waitpid(supervisor, nullptr, WNOHANG) == 0) {
    if (pending_signal != 0 || interrupted()) kill(supervisor, SIGTERM);
    read_some(5);
  }
  // A pipe holds 64 kB; more than that comes from a process that could not be ended.
  for (int reads = 0; reads < 64 && read_some(0);) ++reads;
  tail.erase(tail.find_last_not_of(" \r\n") + 1);
  return tail;
}

std::string describe(const Ending& ending, double time_limit) {
  switch (ending.kind) {
    case Ending::exited:
      return fmt::format("exited with status {}", ending.number);
    case Ending::killed:
      return fmt::format("was killed by signal {} ({})", ending.number, strsignal(ending.number));
    case Ending::timed_out:
      return fmt::format("was stopped at its time limit of {:g} s", time_limit);
    case Ending::stopped:
      return "was interrupted";
    default:
      return "ended in a way that could not be learned";
  }
}

/// An empty variable counts as unset, as it does for mktemp.
std::filesystem::path scratch_root() {
  for (const char* name : {"TMPDIR", "TMP", "TEMP", "TEMPDIR"}) {
    const char* value = std::getenv(name);
    if (value != nullptr && *value != '\0') return std::filesystem::absolute(value);
  }
  return "/tmp";
}

}  // namespace

DeferredInterrupts::DeferredInterrupts() {
  ++deferrals;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
    struct sigaction action{};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler == SIG_DFL) std::signal(signal, on_interrupt);
  }
}

DeferredInterrupts::~DeferredInterrupts() {
  if (--deferrals == 0 && pending_signal != 0) die_of(pending_signal);
}

void run_process(const std::vector<std::string>& arguments, const std::string& folder,
                 double time_limit) {
  const DeferredInterrupts deferred;
  if (pending_signal != 0) fail_to_start(arguments.front(), EINTR);
  const Pipe output(arguments.front());
  const Pipe report(arguments.front());
  const std::string words =
      last_words(launch(arguments, folder, time_limit, output, report), output);
  Ending ending;
  report.take(&ending, sizeof ending, 0);
  if (ending.kind == Ending::exited && ending.number == 0) return;
  if (ending.kind == Ending::not_started) fail_to_start(arguments.front(), ending.number);
  throw SolverError(
      fmt::format("`{}` {}{}{}", fmt::join(arguments, " "), describe(ending, time_limit),
                  words.empty() ? ", and printed nothing" : ". It printed:\n", words));
}

TemporaryFolder::TemporaryFolder() : path_(scratch_root() / "radverify-XXXXXX") {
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
