// Strict reading of TOML. Every error is an InputError that starts "file:line: key".
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace radverify {

/// A table, an array or a single value. Each accessor refuses a value of another kind.
class TomlValue {
 public:
  enum class Kind : std::uint8_t { table, array, text, number, boolean, date };

  /// The top table of a decoded text. `source` names it in messages.
  static TomlValue parse(std::string_view text, std::string_view source);

  [[nodiscard]] Kind kind() const { return kind_; }
  /// Its own key in the table that holds it.
  [[nodiscard]] const std::string& key() const { return key_; }
  /// "case.toml:12: medium.sigma_a"
  [[nodiscard]] const std::string& place() const { return place_; }
  [[noreturn]] void fail(std::string_view message) const;

  /// Finite.
  [[nodiscard]] double number() const;
  [[nodiscard]] int integer() const;
  [[nodiscard]] bool boolean() const;
  [[nodiscard]] const std::string& text() const;

  /// The entries of an array. Any other value counts as an array of one.
  [[nodiscard]] std::vector<const TomlValue*> items() const;
  [[nodiscard]] std::vector<double> numbers() const;
  [[nodiscard]] std::vector<int> integers() const;
  [[nodiscard]] std::vector<std::string> texts() const;

  /// The members of a table, in the file's order.
  [[nodiscard]] const std::vector<TomlValue>& members() const;
  /// Null if the table has no such key.
  [[nodiscard]] const TomlValue* find(std::string_view key) const;
  [[nodiscard]] const TomlValue& at(std::string_view key) const;
  /// Refuses any other key of the table, and suggests the nearest.
  void allow_only(const std::vector<std::string>& keys) const;
  /// The index of this text among `choices`; refuses any other, and suggests the nearest.
  [[nodiscard]] int choice(const std::vector<std::string>& choices) const;
  /// Refuses a table whose optional key `format` is above `newest`.
  void require_format(int newest) const;

 private:
  friend struct TomlBuilder;
  void require(Kind kind) const;

  Kind kind_ = Kind::table;
  std::string key_;
  std::string place_;
  std::string text_;
  double number_ = 0;
  std::vector<TomlValue> children_;
};

}  // namespace radverify
