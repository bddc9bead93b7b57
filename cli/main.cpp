#include "radverify/program.hpp"

int main(int argc, char** argv) {
  return radverify::run_program(argc, argv);
}
