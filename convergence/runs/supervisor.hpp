// A process that starts a program and outlives all its descendants.
//
// Launchers such as mpirun and timeout put their children into other process groups, and daemons
// leave their parents. The supervisor adopts them all, so it can find them and end them.
#pragma once

#include <spawn.h>

namespace radverify {

/// From SIGTERM to SIGKILL. Open MPI's launcher takes up to two seconds to tidy up after its ranks.
inline constexpr double grace_seconds = 3;

/// All that is needed to start the program: after a fork, nothing may be allocated.
struct Launch {
  char* const* arguments = nullptr;
  char* const* environment = nullptr;
  const posix_spawn_file_actions_t* actions = nullptr;
  const posix_spawnattr_t* attributes = nullptr;
  double time_limit = 0;
};

struct Ending {
  enum Kind { unknown, not_started, exited, killed, timed_out, stopped };
  Kind kind = unknown;
  int number = 0;  ///< errno, the exit status or the signal
};

/// Forks the supervisor, and returns its number, or -1. It writes one Ending to the file `report`
/// once no descendant is left. SIGTERM, or the death of this thread, makes it stop the program.
pid_t start_supervisor(const Launch& launch, int report);

}  // namespace radverify
