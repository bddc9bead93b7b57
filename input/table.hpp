// Tables of numbers as people save them. docs/tables.md lists the forms that are read.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace radverify {

/// What to take from a table. Other columns are skipped, and may hold text.
struct TableRequest {
  /// Names match in any letter case, but for t and T, and with a unit after them: "x [cm]".
  /// t, x, E, F, T, cells, h and error also match their usual words, such as "time".
  std::vector<std::string> required;
  /// One that is empty in every row counts as absent.
  std::vector<std::string> optional;
  /// The user's --columns: "x,-,E" names the columns in order, "x=pos,E=3" by header or number.
  std::string columns;
  /// Keep NaN and infinity, for a caller that turns them into a failed verdict.
  bool keep_non_finite = false;
  /// Read an empty cell of an optional column as NaN, "not tabulated", instead of refusing it.
  bool keep_gaps = false;
};

struct Table {
  std::string source;
  /// By the request's names. All have `rows()` >= 1 entries, in the file's order.
  std::map<std::string, std::vector<double>, std::less<>> columns;
  std::vector<int> lines;  ///< the line of each row in the file

  [[nodiscard]] std::size_t rows() const { return lines.size(); }
  /// Null if the table has no such column.
  [[nodiscard]] const std::vector<double>* find(std::string_view name) const;
  /// "out.csv:12"
  [[nodiscard]] std::string place(std::size_t row) const;
  /// A stable sort of the rows by those of `names` that the table has, the first foremost.
  void sort_by(const std::vector<std::string>& names);
};

/// Reads a file, or standard input for "-". Throws InputError, with the line and the cause.
Table read_table(const std::string& path, const TableRequest& request);

/// The same from a file's bytes. `source` names it in messages.
Table parse_table(std::string bytes, std::string_view source, const TableRequest& request);

}  // namespace radverify
