#include "solver/common/interrupt.hpp"

#include <utility>

namespace radverify {
namespace {

thread_local const std::atomic<bool>* heeded_flag = nullptr;

}  // namespace

InterruptScope::InterruptScope(const std::atomic<bool>* flag)
    : outer_(std::exchange(heeded_flag, flag)) {}

InterruptScope::~InterruptScope() {
  heeded_flag = outer_;
}

const std::atomic<bool>* InterruptScope::flag() {
  return heeded_flag;
}

bool interrupted() {
  return heeded_flag != nullptr && *heeded_flag;
}

void stop_if_interrupted() {
  if (interrupted()) throw Interrupted{};
}

}  // namespace radverify
