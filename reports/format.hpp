// Numbers and text as every report writes them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "reports/document.hpp"

namespace radverify {

/// For reading. Each gives "-" for NaN.
std::string scientific(double value);  ///< 1.23e-04
std::string decimals(double value, int count = 2);
std::string significant(double value, int digits = 6);
std::string percent(double share);  ///< 12.3%, 0.0123%

/// For CSV: the shortest text that reads back to the same number; empty for NaN.
std::string csv_number(double value);
/// Quoted where it must be, and led by an apostrophe where a spreadsheet would see a formula.
std::string csv_text(std::string_view text);

/// Valid UTF-8 with no control characters but tab and newline; others become U+FFFD.
std::string printable(std::string_view text);

/// True if every cell of the column that says anything starts as a number does.
bool is_numeric(const TextTable& grid, std::size_t column);

}  // namespace radverify
