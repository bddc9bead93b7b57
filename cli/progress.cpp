#include "cli/progress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ostream>

namespace radverify {

std::string progress_text(double share, double elapsed_seconds) {
  const auto left =
      static_cast<long>(std::min(std::ceil(elapsed_seconds * (1 - share) / share), 1e9));
  const std::string time = left < 60 ? fmt::format("{} s", left)
                           : left < 3600
                               ? fmt::format("{} min {} s", left / 60, left % 60)
                               : fmt::format("{} h {} min", left / 3600, left % 3600 / 60);
  return fmt::format("{:.0f}% done, about {} left", std::floor(100 * share), time);
}

std::string ProgressMeter::text_at(double share, double elapsed_seconds) {
  if (open_ended_ || std::isnan(share))
    return fmt::format("working: {:.0f} s so far", elapsed_seconds);
  const double predicted = elapsed_seconds / share;
  if (!(std::abs(predicted - predicted_seconds_) <= predicted / 5)) {
    predicted_seconds_ = predicted;
    steady_since_ = elapsed_seconds;
  }
  const bool holds = elapsed_seconds > 1.5 * steady_since_ && elapsed_seconds < predicted_seconds_;
  return holds ? progress_text(share, elapsed_seconds)
               : fmt::format("{:.0f}% done", std::floor(100 * share));
}

void ProgressMeter::show(double share) {
  open_ended_ = open_ended_ || std::isnan(share);
  const double elapsed =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  if (elapsed < next_seconds_ || share <= 0 || share >= 1) return;
  next_seconds_ = elapsed + (terminal_ ? 0.2 : std::clamp(elapsed, 2.0, 30.0));
  clear();
  stream_ << text_at(share, elapsed) << (terminal_ ? "" : "\n") << std::flush;
  showing_ = terminal_;
}

void ProgressMeter::clear() {
  if (showing_) stream_ << "\r\x1b[K" << std::flush;
  showing_ = false;
}

}  // namespace radverify
