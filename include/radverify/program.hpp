// The whole command line as one function, for a program that brings closures of its own:
//
//   int main(int argc, char** argv) {
//     radverify::register_closure("mine", "My closure", Mine{});
//     return radverify::run_program(argc, argv);
//   }
#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace radverify {

/// Runs `radverify` with these arguments, the program's name left out. Returns the exit status:
/// 0 passed, 1 a check failed, 2 bad input or usage, 3 a solver failed.
int run_program(const std::vector<std::string>& arguments, std::ostream& out, std::ostream& err);

/// The same for the arguments of main(), on standard output and standard error.
int run_program(int argc, const char* const* argv);

}  // namespace radverify
