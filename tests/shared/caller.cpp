#include "tests/shared/user.hpp"

int main(int argc, char** argv) {
  return run_from_shared_library(argc, argv);
}
