// This runs in the fork of a threaded process: it makes system calls, and takes no lock or memory.
#include "convergence/runs/supervisor.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <csignal>
#include <cstring>
#include <ctime>
#include <string_view>

namespace radverify {
namespace {

double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// Waits a little for a child to end or for SIGTERM, and returns the signal that came, if any.
int await_signal() {
  sigset_t awaited;
  sigemptyset(&awaited);
  sigaddset(&awaited, SIGCHLD);
  sigaddset(&awaited, SIGTERM);
  const timespec patience{0, 20'000'000};
  return sigtimedwait(&awaited, nullptr, &patience);
}

/// 0 if the process has gone.
pid_t parent_of(int proc, pid_t pid) {
  std::array<char, 512> text{};
  std::strcpy(std::to_chars(text.data(), text.data() + 16, pid).ptr, "/stat");
  const int file = openat(proc, text.data(), O_RDONLY);
  if (file < 0) return 0;
  const ssize_t size = read(file, text.data(), text.size());
  close(file);
  // "pid (name) state parent ...", where the name may hold anything.
  const std::string_view line(text.data(), std::max<ssize_t>(size, 0));
  const std::size_t name_end = line.rfind(')');
  pid_t parent = 0;
  if (name_end != std::string_view::npos && name_end + 4 < line.size()) {
    std::from_chars(line.data() + name_end + 4, line.data() + line.size(), parent);
  }
  return parent;
}

void signal_descendants(pid_t program, int signal) {
  const int proc = open("/proc", O_RDONLY | O_DIRECTORY);
  const pid_t self = getpid();
  if (proc < 0 || parent_of(proc, self) != getppid()) {
    kill(-program, signal);  // with no /proc of our own, the group is all that can be found
    close(proc);
    return;
  }
  alignas(dirent64) std::array<char, 1 << 13> entries{};
  for (ssize_t size = 0; (size = getdents64(proc, entries.data(), entries.size())) > 0;) {
    for (ssize_t at = 0; at < size;) {
      const auto* entry = reinterpret_cast<const dirent64*>(entries.data() + at);
      at += entry->d_reclen;
      pid_t pid = 0;
      std::from_chars(entry->d_name, entry->d_name + std::strlen(entry->d_name), pid);
      if (pid <= 1 || pid == self) continue;
      pid_t ancestor = pid;
      while (ancestor > 1 && ancestor != self) ancestor = parent_of(proc, ancestor);
      if (ancestor == self) kill(pid, signal);
    }
  }
  close(proc);
}

bool children_remain() {
  pid_t ended = 1;
  while (ended > 0) ended = waitpid(-1, nullptr, WNOHANG);
  return ended == 0;
}

void end_descendants(pid_t program) {
  if (!children_remain()) return;
  signal_descendants(program, SIGTERM);
  signal_descendants(program, SIGCONT);
  const double start = seconds_now();
  while (children_remain() && seconds_now() < start + grace_seconds) await_signal();
  // Again and again, since they may be forking; but another user's process cannot be killed.
  while (children_remain() && seconds_now() < start + 4 * grace_seconds) {
    signal_descendants(program, SIGKILL);
    await_signal();
  }
}

Ending await_program(pid_t program, double time_limit) {
  const double start = seconds_now();
  for (;;) {
    int status = 0;
    for (pid_t ended = 0; (ended = waitpid(-1, &status, WNOHANG)) > 0;) {
      if (ended != program) continue;
      return WIFEXITED(status) ? Ending{Ending::exited, WEXITSTATUS(status)}
                               : Ending{Ending::killed, WTERMSIG(status)};
    }
    if (seconds_now() - start > time_limit) return {Ending::timed_out};
    if (await_signal() == SIGTERM) return {Ending::stopped};
  }
}

Ending supervise(const Launch& launch, pid_t parent) {
  setpgid(0, 0);                  // so that a SIGKILL to the parent's group leaves us to tidy up
  std::signal(SIGCHLD, SIG_DFL);  // if it is ignored, the system discards exit statuses
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  if (getppid() != parent) return {Ending::stopped};
  pid_t program = 0;
  const int error = posix_spawnp(&program, launch.arguments[0], launch.actions, launch.attributes,
                                 launch.arguments, launch.environment);
  if (error != 0) return {Ending::not_started, error};
  const Ending ending = await_program(program, launch.time_limit);
  end_descendants(program);
  return ending;
}

}  // namespace

pid_t start_supervisor(const Launch& launch, int report) {
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  const pid_t parent = getpid();
  const pid_t supervisor = fork();
  if (supervisor == 0) {
    const Ending ending = supervise(launch, parent);
    _exit(write(report, &ending, sizeof ending) < 0 ? 1 : 0);
  }
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  return supervisor;
}

}  // namespace radverify
