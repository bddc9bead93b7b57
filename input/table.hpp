// Tables of numbers as people save them. docs/tables.md lists the forms that are read.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/table_precision.hpp"
#include "radverify/errors.hpp"

namespace radverify {

/// What to take from a table. Other columns are skipped, and may hold text.
struct TableRequest {
  /// Names match in any letter case, but for t and T, and with a unit after them: "x [cm]".
  /// t, x, E, F, T, cells, h and error also match their usual words, such as "time", and the
  /// titles of well-known codes.
  std::vector<std::string> required;
  /// One that is empty in every row counts as absent. With no column t, t is what the lines above
  /// the rows say.
  std::vector<std::string> optional;
  /// The user's --columns: "x,-,E" names the columns in order, "x=pos,E=3,F=c*E*f" by header,
  /// number or formula.
  std::string columns;
  /// Keep NaN and infinity, for a caller that turns them into a failed verdict.
  bool keep_non_finite = false;
  /// Read an empty cell of an optional column as NaN, "not tabulated", instead of refusing it.
  bool keep_gaps = false;
  std::map<std::string, double> constants;  ///< for formulas
  /// Names that several columns may have. Those after the first are called as `repeat_of` says.
  std::vector<std::string> repeatable;
  /// By name: a title that stands for it where no other does, as r for x in a sphere.
  std::map<std::string, std::string> aliases;
};

/// "error", "error#2", ... for `index` 0, 1, ...
std::string repeat_of(const std::string& name, std::size_t index);

/// A column that is required, or that the user has named, is not there.
class MissingColumn : public InputError {
 public:
  using InputError::InputError;
};

/// A column that a program hands over as numbers.
struct ArrayColumn {
  std::string title;
  std::vector<double> values;
  int bits = 64;        ///< of the floating-point type that held them
  bool scalar = false;  ///< one number, which as a time holds for every row
  std::string fault;    ///< why it cannot be used, should it be wanted: "has masked values"
};

/// The decoded text of a table, and what is known of it from elsewhere.
struct TableText {
  std::string source;
  std::string text;
  std::vector<int> lines;  ///< where each line of `text` stands in the file; empty: where it is
  std::string titles;
  std::optional<double> time;
  std::string time_origin;
  std::shared_ptr<const std::vector<ArrayColumn>> arrays;  ///< in place of the text
};

/// Tables in memory, by the names that stand for them where a path would. These start with '<'.
using HeldTables = std::map<std::string, std::shared_ptr<const std::vector<ArrayColumn>>>;

struct Table {
  std::string source;
  /// By the request's names. All have `rows()` >= 1 entries, in the file's order.
  std::map<std::string, std::vector<double>, std::less<>> columns;
  std::vector<int> lines;  ///< the line of each row in the file, or its index in the arrays
  bool of_arrays = false;
  /// How far each value may be from the number that was printed; not there for an exact column.
  std::map<std::string, std::vector<double>, std::less<>> rounding;
  std::map<std::string, Precision, std::less<>> precision;
  std::map<std::string, std::string> titles;  ///< as the header has them
  std::string time_origin;                    ///< of a column t that no column of the file gave
  std::vector<std::string> notes;             ///< clauses that say what was taken for what

  [[nodiscard]] std::size_t rows() const { return lines.size(); }
  /// Null if the table has no such column.
  [[nodiscard]] const std::vector<double>* find(std::string_view name) const;
  [[nodiscard]] double rounding_at(std::string_view name, std::size_t row) const;
  /// "out.csv:12", or "<data>[11]"
  [[nodiscard]] std::string place(std::size_t row) const { return place_of_line(lines.at(row)); }
  [[nodiscard]] std::string place_of_line(int line) const;
  /// A stable sort of the rows by those of `names` that the table has, the first foremost.
  void sort_by(const std::vector<std::string>& names);
};

/// Reads a file, or standard input for "-". Throws InputError, with the line and the cause.
Table read_table(const std::string& path, const TableRequest& request);

/// The same in two steps, for a file that may be one of several kinds of table.
TableText read_table_text(const std::string& path, const HeldTables& held = {});
Table parse_table(const TableText& file, const TableRequest& request);

/// The same from a file's bytes. `source` names it in messages.
Table parse_table(std::string bytes, std::string_view source, const TableRequest& request);

}  // namespace radverify
