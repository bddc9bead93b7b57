// Tables of a quantity against the mesh, and the several of them that a code's log may hold.
#pragma once

#include <string>
#include <vector>

#include "input/table.hpp"
#include "radverify/orders.hpp"

namespace radverify {

/// One column against the mesh, in the file's order.
struct MeshSeries {
  std::string name;           ///< empty if the file has no other
  std::vector<Level> levels;  ///< `error` holds the column's values
  std::vector<double> rounding;
  std::vector<double> rounding_of_h;  ///< relative
  Precision precision;
};

struct MeshTables {
  std::string source;
  std::vector<MeshSeries> series;  ///< never empty
  std::vector<std::string> notes;
};

/// Every column of errors, or the one that `columns` names, against h or cells. Reads the tables of
/// deal.II and Trixi too. Throws InputError.
MeshTables read_error_tables(const TableText& file, const std::string& columns);

/// The column `value` against h or cells.
MeshTables read_value_table(const TableText& file, const std::string& columns);

}  // namespace radverify
