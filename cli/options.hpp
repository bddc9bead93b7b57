// The command line, parsed. Empty members were not given.
#pragma once

#include <array>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "convergence/studies/study.hpp"

namespace radverify {

class Console;
struct Options;

/// Returns the exit status.
using Command = int (*)(const Options& options, Console& console);

/// The formats of a result, by their flags.
inline constexpr std::array format_flags{"--json", "--junit", "--csv", "--markdown", "--html"};
enum class Format { json, junit, csv, markdown, html };

/// A path or "-" for each Format.
using OutputPaths = std::array<std::string, format_flags.size()>;

struct Options {
  Command command = nullptr;
  std::string subject;                      ///< the case, solution, suite or table
  std::optional<std::string> subject_text;  ///< its TOML, where a host program gives that
  std::vector<std::string> files;
  OutputPaths outputs;
  bool quiet = false;
  bool verbose = false;
  int threads = 0;

  std::vector<std::string> overrides;
  std::vector<double> times;
  std::vector<std::string> models;
  std::vector<int> cells;
  std::vector<int> degrees;
  Settings solver;  ///< but for its cells and degree
  std::vector<double> points;

  ReferenceChoice reference;  ///< its format is also that of `files`
  std::string sweep;

  StudyCriteria criteria;
  bool in_time = false;
  std::vector<double> step_factors;
  std::optional<double> max_error;
  double scale = 0;
  std::string emit;

  std::vector<std::string> filters;
  std::string shard;
  bool list = false;
  std::string baseline;
  std::string save_baseline;
  double drift = 0.01;

  std::string out = "report";
  bool full = false;

  /// The case `subject`, with the overrides and times, to be solved.
  [[nodiscard]] Case load_subject() const;
  /// Throws InputError if a run on the finest mesh asked for would keep too much.
  void require_storable(const Problem& problem) const;
  /// For commands that take one mesh and one degree.
  [[nodiscard]] RunSettings run_settings() const;
};

/// Throws InputError for bad usage. After --help and --version, which go to `out`, there is no
/// command.
Options parse_options(const std::vector<std::string>& arguments, std::ostream& out);

}  // namespace radverify
