// Running someone else's program, with no shell between.
#pragma once

#include <string>
#include <vector>

namespace radverify {

/// Runs `arguments` in `folder` and waits for the end. Throws SolverError, with the last lines that
/// the program printed, if it cannot start, exits with a status other than 0, dies of a signal or
/// outlasts `time_limit` seconds. No descendant outlives it, nor an interrupt: each gets SIGTERM,
/// and SIGKILL if it is still there after a grace.
void run_process(const std::vector<std::string>& arguments, const std::string& folder,
                 double time_limit);

/// While one lives, SIGINT, SIGTERM, SIGHUP and SIGQUIT make `run_process` stop its program and
/// throw, so that destructors can tidy up. The signal takes effect when the last one goes.
class DeferredInterrupts {
 public:
  DeferredInterrupts();
  ~DeferredInterrupts();
  DeferredInterrupts(const DeferredInterrupts&) = delete;
  DeferredInterrupts& operator=(const DeferredInterrupts&) = delete;
};

/// A new folder for temporary files, removed with all it holds.
class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  /// The absolute path of a file in it.
  [[nodiscard]] std::string file(const std::string& name) const { return path_ + "/" + name; }

 private:
  std::string path_;
};

}  // namespace radverify
