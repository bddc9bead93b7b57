// Suites of checks for the gate. docs/gate.md describes the file.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/choices.hpp"
#include "input/table.hpp"
#include "radverify/orders.hpp"
#include "solver/common/formula_shape.hpp"

namespace radverify {

enum class CheckKind { order, time_order, error, conservation, ranking, closure, reference, norms };

inline std::vector<std::string> names_of(CheckKind) {
  return {"order",   "time-order", "error",     "conservation",
          "ranking", "closure",    "reference", "norms"};
}

/// How to read a file of fields.
struct FileFormat {
  std::string columns;    ///< as TableRequest::columns
  bool averages = false;  ///< the values are cell averages, not point values
  bool partial = false;   ///< the data need not match the domain
  HeldTables held;
  /// For data in two or three dimensions, at most one: the direction of a slab's x, the centre of a
  /// sphere, or the domain of a solution that has as many.
  std::vector<double> normal;
  std::vector<double> centre;
  std::vector<Range> box;

  [[nodiscard]] std::size_t dimensions() const {
    return std::max({std::size_t{1}, normal.size(), centre.size(), box.size()});
  }
};

/// Someone else's solver.
struct Program {
  std::vector<std::string> command;  ///< with {cells}, {time} and {output}
  std::string folder;                ///< where it runs: beside the suite
  double time_limit = 60;            ///< seconds a run
  FileFormat format;

  [[nodiscard]] std::vector<std::string> arguments(int cells, double time,
                                                   const std::string& output) const;
};

/// One check: a [[check]] table gives one for each combination of its lists.
/// Empty members stand for the defaults of the command that does the same study.
struct Check {
  std::string name;   ///< unique in its suite
  std::string place;  ///< "suite.toml:12: check[3]"
  CheckKind kind = CheckKind::order;
  std::string case_name;
  std::vector<std::string> overrides;  ///< "NAME=VALUE"
  std::vector<double> times;
  std::vector<std::string>
      models;  ///< one; a ranking's from best to worst; a program may have none
  Settings settings;
  std::vector<int> cells;
  std::vector<double> step_factors;
  std::vector<Field> fields;
  std::vector<Norm> norms;
  OrderCriteria criteria;
  std::string reference;
  std::optional<double> reference_tolerance;
  double max_error = 0;
  std::optional<Program> program;
  std::string family;  ///< of known problems, of which these seeds are drawn
  int first_seed = 0;
  int seeds = 1;
};

struct Suite {
  std::string name;
  std::string description;
  std::vector<Check> checks;  ///< never empty
};

/// Reads a built-in suite or a file. Throws InputError, with the file, line and key.
Suite load_suite(const std::string& name_or_path);

/// The same from text. Paths in it are relative to the folder of `source`.
Suite parse_suite(std::string_view text, const std::string& source);

}  // namespace radverify
