// Lets a program that hosts the library stop a long computation.
#pragma once

#include <atomic>

namespace radverify {

/// No std::exception, so that nothing takes it for a solver's failure.
struct Interrupted {};

/// While one lives, the work of this thread heeds `flag`, which may be null.
class InterruptScope {
 public:
  explicit InterruptScope(const std::atomic<bool>* flag);
  ~InterruptScope();
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;

  /// This thread's, to be handed to those that work for it.
  static const std::atomic<bool>* flag();

 private:
  const std::atomic<bool>* outer_;
};

bool interrupted();
/// Throws Interrupted if so. Every loop that may take long calls this.
void stop_if_interrupted();

}  // namespace radverify
