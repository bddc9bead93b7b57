// Gathers the cells of a table's rows into its columns.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "input/table.hpp"
#include "input/table_columns.hpp"
#include "input/table_header.hpp"

namespace radverify {

class CellCollector {
 public:
  /// Fills `table`, which must outlive it. Throws InputError for a column beyond `width`.
  CellCollector(const TableRequest& request, ColumnPlan plan, std::size_t width, Table& table);

  /// How many of the cells that would be used are numbers, and how many there are.
  [[nodiscard]] std::size_t numbers_among(const Fields& fields) const;
  [[nodiscard]] std::size_t used() const { return columns_.size(); }

  /// `fields` has at least the table's width.
  void add_row(int line, const Fields& fields);
  /// All rows at once, from as many arrays as the table is wide.
  void add_arrays(const std::vector<ArrayColumn>& arrays);
  /// Moves the columns into the table, with those that are formulas.
  void finish();

 private:
  struct Column {
    std::string name;
    std::size_t index = 0;
    bool required = false;
    std::vector<double> values;
    Precision precision;
    std::size_t gaps = 0;
    int first_gap = 0;
  };

  [[noreturn]] void fail(int line, std::string_view message) const;
  double read_cell(int line, Column& column, std::string_view field);
  void take_array(Column& column, const ArrayColumn& array);
  void add_formula(const std::string& name, const ColumnFormula& formula);

  const TableRequest& request_;
  ColumnPlan plan_;
  Table& table_;
  std::vector<Column> columns_;
  NumberReader numbers_;
};

}  // namespace radverify
