// A table whose columns are arrays of numbers. They are found and checked as a file's are.
#pragma once

#include "input/table.hpp"

namespace radverify {

/// Throws InputError. Columns that are not wanted may be faulty, and of any length.
Table table_of_arrays(const TableText& held, const TableRequest& request);

}  // namespace radverify
