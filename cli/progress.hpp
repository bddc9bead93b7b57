#pragma once

#include <chrono>
#include <iosfwd>
#include <string>

namespace radverify {

/// "42% done, about 1 min 20 s left", from the pace so far.
std::string progress_text(double share, double elapsed_seconds);

/// Progress on a stream: one line that changes in a terminal, and elsewhere a line now and then.
/// Work that takes less than a second shows none. The time left is shown only while the pace has
/// held, and no share at all once the work has said, by NaN, that its end is not known.
class ProgressMeter {
 public:
  ProgressMeter(std::ostream& stream, bool terminal) : stream_(stream), terminal_(terminal) {}

  void show(double share);
  /// The line for that moment. Call it with increasing times.
  std::string text_at(double share, double elapsed_seconds);
  /// Frees the terminal's line for other text.
  void clear();

 private:
  std::ostream& stream_;
  bool terminal_;
  bool showing_ = false;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double next_seconds_ = 1;
  bool open_ended_ = false;
  /// The whole time that the pace has predicted since `steady_since_`, give or take a fifth.
  double predicted_seconds_ = 0;
  double steady_since_ = 0;
};

}  // namespace radverify
