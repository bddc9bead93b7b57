#include "radverify/program.hpp"

#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <new>

#include "cli/console.hpp"
#include "convergence/runs/parallel.hpp"
#include "radverify/errors.hpp"

namespace radverify {

int run_on(Console& console, std::ostream& out, const std::function<void(Options&)>& amend) {
  try {
    Options options = parse_options(console.arguments(), out);
    if (options.command == nullptr) return exit_passed;
    if (amend) amend(options);
    console.open(options);
    int status = exit_failed;
    with_threads(options.threads, [&] { status = options.command(options, console); });
    return status;
  } catch (const InputError& error) {
    return console.fail(error.what(), exit_bad_input);
  } catch (const std::bad_alloc&) {
    return console.fail("out of memory", exit_solver_failed);
  } catch (const std::exception& error) {
    return console.fail(error.what(), exit_solver_failed);
  }
}

int run_program(const std::vector<std::string>& arguments, std::ostream& out, std::ostream& err) {
  Console console(arguments, out, err, &err == &std::cerr && isatty(STDERR_FILENO) != 0);
  return run_on(console, out);
}

int run_program(int argc, const char* const* argv) {
  return run_program({argv + std::min(argc, 1), argv + argc}, std::cout, std::cerr);
}

}  // namespace radverify
