// Lines of a table into fields, and fields into numbers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace radverify {

/// In the order in which they are tried: a comma can also be a decimal mark, and spaces padding.
enum class Separator : std::uint8_t { semicolon, tab, bar, comma, spaces };

/// Splits lines. The fields are trimmed and unquoted, and last until the next call.
class FieldSplitter {
 public:
  /// Empty for a line with a quote that is never closed. As in RFC 4180, only a quote at the start
  /// of a field opens one.
  const std::vector<std::string_view>& split(std::string_view line, Separator separator);
  /// True if the last line had a field that goes on after its closing quote.
  [[nodiscard]] bool text_follows_quote() const { return text_follows_quote_; }

 private:
  void disarm_stray_quotes(char separator);

  bool text_follows_quote_ = false;
  std::string line_;
  std::vector<std::string_view> fields_;
};

/// The separator that makes a row of numbers of `line`; none for a title or header. Some fields
/// may be text, but not the first few words of a sentence.
std::optional<Separator> separator_of_data(std::string_view line);

/// `line` without a trailing "# comment".
std::string_view without_comment(std::string_view line);

/// Reads the numbers of one table, and holds them to one decimal mark.
class NumberReader {
 public:
  /// Empty if the field is no number.
  std::optional<double> read(std::string_view field, int line);
  /// Throws InputError if the fields so far can be read in two ways.
  void require_one_meaning(std::string_view source) const;

 private:
  struct Example {
    std::string field;
    int line = 0;
  };
  std::optional<Example> with_point_;
  std::optional<Example> with_comma_;
  bool comma_is_decimal_ = false;  ///< some comma cannot be grouping thousands
};

}  // namespace radverify
