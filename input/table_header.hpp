// Finding a table's header and its first row among the lines at its top.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "input/table_columns.hpp"
#include "input/table_rows.hpp"

namespace radverify {

using Fields = std::vector<std::string_view>;

struct Line {
  int number = 0;
  std::string text;
};

struct Header {
  Line line;
  std::vector<std::string> titles;  ///< none if no line is a header
  std::size_t matches = 0;          ///< how many of the request's names it has
  std::size_t score = 0;
};

/// The number of fields, less empty ones at the end.
template <class Texts>
std::size_t filled_width(const Texts& fields) {
  std::size_t width = fields.size();
  while (width > 0 && fields[width - 1].empty()) --width;
  return width;
}

/// The titles in a line, without a leading comment mark, units in brackets or Athena's "[1]=".
std::vector<std::string> header_titles(std::string_view line, Separator separator);

/// The best reading of the last few `lines` as the header of rows of `width` fields.
Header best_header(const ColumnFinder& finder, std::span<const Line> lines, Separator separator,
                   std::size_t width);

/// Tells the first row of data from a title that has a number in it. `required` names must be in
/// the header.
bool is_first_row(const ColumnFinder& finder, const Fields& fields, const Header& header,
                  std::size_t required);

/// deal.II sets one title over an error and its rates, which are dashes in the first row. This
/// gives each rate a title of its own.
void title_rates(std::vector<std::string>& titles, const Fields& first_row);

/// The coarsest level has no rates. If `first_row` leaves them out, this puts in empty fields.
void pad_rates(const std::vector<std::string>& titles, Fields& first_row);

}  // namespace radverify
