// The lines of a table, and what those that are no rows say.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace radverify {

class LineCursor {
 public:
  explicit LineCursor(std::string_view text) : rest_(text) {}

  /// Empty at the end of the text.
  std::optional<std::string_view> next();
  /// Of the line that `next` gave last, from 1.
  [[nodiscard]] int number() const { return number_; }

 private:
  std::string_view rest_;
  int number_ = 0;
};

/// Nothing but separators, or the rule under a header. Also true of a comment.
bool is_blank(std::string_view line);

/// The first word, whichever separator ends it.
std::string_view first_word(std::string_view line);

/// How many words outside brackets are numbers.
std::size_t count_numbers(std::string_view line);

/// The time that a line states, as in "# data at time=0.5" or "t = 0.5". A time step or the time
/// on a clock is none.
std::optional<double> time_in(std::string_view line);

/// True for a line that starts as "mean" and "Overall rate:" do.
bool starts_as_summary(std::string_view line);

/// "x [cm]" and "E(x, t)" become "x" and "E".
std::string without_units(std::string_view line);

/// Word processors and web pages put in no-break spaces and true minus signs.
void to_plain_characters(std::string& text);

}  // namespace radverify
