// One call from Python: it runs in a thread of its own, while the caller shows its progress.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <streambuf>
#include <string>
#include <utility>
#include <vector>

#include "cli/console.hpp"
#include "mms/functions.hpp"

namespace radverify {

/// A command line, and what stands in memory for the files that it names.
struct Request {
  std::vector<std::string> arguments;
  std::optional<std::string> subject_text;
  HeldTables tables;
  std::vector<double> points;  ///< as --at
};

struct Outcome {
  KeptResult result;
  std::string printed;
};

struct ComputedReference {
  Problem problem;
  Reference reference;
};

/// What one thread writes and another takes away.
class Mailbox : public std::streambuf {
 public:
  std::string take();

 private:
  int_type overflow(int_type letter) override;

  std::mutex mutex_;
  std::string text_;
};

class Job {
 public:
  /// `terminal` is as Console takes it.
  Job(Request request, bool terminal) : request_(std::move(request)), terminal_(terminal) {}

  /// An error is in the outcome's JSON.
  Outcome command();
  /// These take the arguments of `compare` and `mms`, and throw.
  ComputedReference reference();
  ExactFunctions manufactured();
  /// Of the case of `mms`: its dimensions, and whether it is a sphere.
  std::pair<std::size_t, bool> shape();

  /// From any thread. The work then throws Interrupted.
  void stop() { stopped_ = true; }
  /// Progress and warnings since the last call, from any thread.
  std::string take_messages() { return messages_.take(); }

 private:
  void amend(Options& options) const;
  [[nodiscard]] Options parsed() const;

  Request request_;
  bool terminal_;
  std::atomic<bool> stopped_ = false;
  Mailbox messages_;
};

}  // namespace radverify
