// Where a command's result, progress and messages go.
#pragma once

#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

#include "cli/options.hpp"
#include "cli/progress.hpp"
#include "reports/results.hpp"

namespace radverify {

enum ExitStatus : int {
  exit_passed = 0,
  exit_failed = 1,
  exit_bad_input = 2,
  exit_solver_failed = 3
};

/// A result, or the error in its place, for a program that hosts the command.
struct KeptResult {
  Document document;
  std::string json;  ///< empty if the command only prints
};

class Console {
 public:
  /// `terminal` says that `err` is one, so that progress can keep to one line.
  Console(std::vector<std::string> arguments, std::ostream& out, std::ostream& err, bool terminal);

  /// Results and errors go there, in place of the streams. Files are written all the same.
  void keep_in(KeptResult& kept) { kept_ = &kept; }

  /// Takes the outputs. Throws InputError if one cannot be written, or is another output or an
  /// input.
  void open(const Options& options);

  /// Shows the share done and the time left, once the work has taken a while.
  ShareDone progress();

  /// Writes a result in every format asked for, and returns `status`.
  template <class Result>
  int deliver(const Result& result, int status) {
    return deliver_texts(to_document(result), status, [&](Format format) -> std::string {
      if constexpr (requires { to_junit(result); }) {
        if (format == Format::junit) return to_junit(result);
      }
      return format == Format::csv ? to_csv(result) : to_json(result, {arguments_, status});
    });
  }

  /// Prints the text as it is: a command's whole result.
  void print(const std::string& text);
  /// Prints a line on standard error.
  void warn(const std::string& text);

  /// Says why the command stopped, also in the JSON and JUnit asked for, so that no script reads
  /// an earlier pass there. Other outputs are left as they were. Returns `status`.
  int fail(const std::string& message, int status);

  [[nodiscard]] const std::vector<std::string>& arguments() const { return arguments_; }

 private:
  /// `render` gives JSON, JUnit and CSV.
  int deliver_texts(const Document& document, int status,
                    const std::function<std::string(Format)>& render);
  /// "-" for any name of standard output, such as /dev/stdout: it can hold only one format.
  [[nodiscard]] std::string with_dash_for_output(const std::string& path) const;
  void write(const std::string& path, const std::string& text);

  std::vector<std::string> arguments_;
  std::ostream& out_;
  std::ostream& err_;
  ProgressMeter meter_;
  OutputPaths outputs_;
  KeptResult* kept_ = nullptr;
  bool quiet_ = false;
  bool printed_ = false;
};

/// Runs the command of the console's arguments, which `amend` may add to once they are parsed.
/// Returns the exit status.
int run_on(Console& console, std::ostream& out, const std::function<void(Options&)>& amend = {});

}  // namespace radverify
