// Which column of a table holds which quantity.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "input/table.hpp"
#include "input/table_formula.hpp"

namespace radverify {

/// Where each of the request's names that the table has comes from.
struct ColumnPlan {
  std::map<std::string, std::size_t> indices;
  std::map<std::string, ColumnFormula> formulas;
};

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
  [[nodiscard]] ColumnPlan find(const std::vector<std::string>& titles,
                                std::string_view place) const;
  /// "x is 'x1v', E is a*[Trad]^4"; empty if the titles leave no doubt.
  [[nodiscard]] std::string describe(const ColumnPlan& plan,
                                     const std::vector<std::string>& titles) const;

 private:
  void read_choice(std::string_view choice, std::size_t position);
  [[nodiscard]] std::vector<std::size_t> candidates(const std::string& name,
                                                    const std::vector<std::string>& titles) const;
  /// Of a name that no column has: the user's formula, or a*Trad^4 for E. Empty if there is none.
  [[nodiscard]] std::string formula_for(const std::string& name,
                                        const std::vector<std::string>& titles) const;

  const TableRequest& request_;
  std::vector<std::string> names_;
  std::map<std::string, std::size_t> by_position_;
  std::map<std::string, std::string> by_text_;  ///< a title, or else a formula
  std::size_t listed_ = 0;
};

}  // namespace radverify
