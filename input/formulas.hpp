// Numbers and formulas in a TOML file, in terms of its parameters and constants.
#pragma once

#include <string>
#include <vector>

#include "expression/parse.hpp"
#include "input/case.hpp"
#include "input/toml.hpp"

namespace radverify {

/// Whether a value of `times` is the word "steady".
bool names_steady_state(const TomlValue& times);

class FormulaReader {
 public:
  /// Reads [parameters] and [constants] of `file`, and applies overrides "NAME=VALUE".
  FormulaReader(const TomlValue& file, const std::vector<std::string>& overrides);

  [[nodiscard]] const std::vector<Parameter>& parameters() const { return parameters_; }
  [[nodiscard]] bool modified() const { return modified_; }
  /// "c" or "a".
  [[nodiscard]] double constant(const std::string& name) const;

  /// A number, or a formula in the parameters, the constants and `variables`.
  [[nodiscard]] Formula formula(const TomlValue& value, const Scope& variables) const;
  /// The same without variables. The result is finite.
  [[nodiscard]] double number(const TomlValue& value) const;
  [[nodiscard]] std::vector<double> numbers(const TomlValue& array) const;

 private:
  void read_parameters(const TomlValue& file, const std::vector<std::string>& overrides);
  void read_constants(const TomlValue& file, bool formulas);

  Scope scope_;
  std::vector<Parameter> parameters_;
  bool modified_ = false;
};

}  // namespace radverify
