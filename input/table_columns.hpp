// Which column of a table holds which quantity.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/table.hpp"
#include "input/table_rows.hpp"

namespace radverify {

/// The column of each of the request's names that the table has.
using ColumnIndices = std::map<std::string, std::size_t>;

/// The titles in a line, without a leading comment mark or units in brackets.
std::vector<std::string> header_titles(std::string_view line, Separator separator);

class ColumnFinder {
 public:
  /// Throws InputError for a malformed `request.columns`.
  explicit ColumnFinder(const TableRequest& request);

  /// False if the user has placed every required column by its position.
  [[nodiscard]] bool needs_header() const;
  /// The number of columns that the user has listed in order; 0 without such a list.
  [[nodiscard]] std::size_t listed() const { return listed_; }
  /// How many of the request's names are among `titles`.
  [[nodiscard]] std::size_t matches(const std::vector<std::string>& titles) const;
  /// Throws InputError, which starts with `place`, for a column that is missing or stands twice.
  [[nodiscard]] ColumnIndices find(const std::vector<std::string>& titles,
                                   std::string_view place) const;

 private:
  void read_choice(std::string_view choice, std::size_t position);
  [[nodiscard]] std::vector<std::size_t> candidates(const std::string& name,
                                                    const std::vector<std::string>& titles) const;

  const TableRequest& request_;
  std::vector<std::string> names_;
  ColumnIndices by_position_;
  std::map<std::string, std::string> by_title_;
  std::size_t listed_ = 0;
};

}  // namespace radverify
