// A column that is a formula of others, such as a*Trad^4 or c*[Fx:0].
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "expression/expression.hpp"

namespace radverify {

class ColumnFormula {
 public:
  /// A word is one of `constants` or of `columns`; [3] is the third column, and [a b] the one of
  /// that title. Throws InputError.
  ColumnFormula(const std::string& text, const std::map<std::string, std::size_t>& columns,
                const std::map<std::string, double>& constants);

  [[nodiscard]] const std::string& text() const { return text_; }
  /// The columns that it takes, from 0.
  [[nodiscard]] const std::vector<std::size_t>& inputs() const { return inputs_; }
  /// Its value, where the inputs have these.
  [[nodiscard]] double operator()(const std::vector<double>& values) const;

 private:
  Expression parse(const std::map<std::string, std::size_t>& columns,
                   const std::map<std::string, double>& constants);
  Expression input(std::size_t column);

  std::string text_;
  std::vector<std::size_t> inputs_;
  Tape tape_;
};

}  // namespace radverify
