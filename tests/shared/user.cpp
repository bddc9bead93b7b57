// A shared library that holds radverify, as a plug-in or a Python module would.
#include "tests/shared/user.hpp"

#include "radverify/program.hpp"

int run_from_shared_library(int argc, const char* const* argv) {
  return radverify::run_program(argc, argv);
}
