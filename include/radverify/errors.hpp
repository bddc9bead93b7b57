#pragma once

#include <stdexcept>

namespace radverify {

/// Bad input or usage. The message names the file, line or key, and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A solver could not go on. The message names the place and the time.
class SolverError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace radverify
