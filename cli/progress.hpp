#pragma once

#include <chrono>
#include <iosfwd>
#include <string>

namespace radverify {

/// "42% done, about 1 min 20 s left", from the pace so far.
std::string progress_text(double share, double elapsed_seconds);

/// Progress on a stream: one line that changes in a terminal, and elsewhere a line now and then.
/// Work that takes less than a second shows none.
class ProgressMeter {
 public:
  ProgressMeter(std::ostream& stream, bool terminal) : stream_(stream), terminal_(terminal) {}

  void show(double share);
  /// Frees the terminal's line for other text.
  void clear();

 private:
  std::ostream& stream_;
  bool terminal_;
  bool showing_ = false;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double next_seconds_ = 1;
};

}  // namespace radverify
