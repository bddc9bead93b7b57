#include "input/table_lines.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "expression/suggest.hpp"
#include "input/table_rows.hpp"
#include "input/text.hpp"

namespace radverify {
namespace {

using Vocabulary = std::set<std::string_view>;

constexpr std::string_view word_ends = " \t,;|\"";
constexpr std::string_view lower_letters = "abcdefghijklmnopqrstuvwxyz";
constexpr std::string_view name_letters = "abcdefghijklmnopqrstuvwxyz0123456789_";

std::string_view past(std::string_view text, std::string_view skipped) {
  return text.substr(std::min(text.find_first_not_of(skipped), text.size()));
}

/// The number that `text` starts with, which may have a decimal comma or a unit: "0,5", "2ns".
std::optional<double> leading_number(std::string_view text) {
  std::string word(text.substr(0, text.find_first_of(" \t;|\"')([")));
  const std::size_t comma = word.find(',');
  if (comma != std::string::npos && word.find_first_of("0123456789", comma) == comma + 1) {
    word[comma] = '.';  // a list of times then fails to be a number, as it should
  }
  word.erase(std::min(word.find(','), word.size()));
  word.erase(word.find_last_of("0123456789") + 1 +
             (word.ends_with(':') ? 1 : 0));  // "2:" numbers a column
  const std::optional<double> number = parse_number(word);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

/// The value that follows the name of a time. A bare t needs its sign.
std::optional<double> value_after(std::string_view text, bool needs_sign) {
  text = past(text, " \t\"");
  if (text.starts_with('[') || text.starts_with('(')) {
    text = past(text.substr(std::min(text.find_first_of("])"), text.size())), "]) \t");
  }
  if (needs_sign && !text.starts_with('=') && !text.starts_with(':')) return std::nullopt;
  return leading_number(past(text, "=:,; \t\""));
}

}  // namespace

std::optional<std::string_view> LineCursor::next() {
  if (rest_.empty()) return std::nullopt;
  const std::string_view line = rest_.substr(0, rest_.find('\n'));
  rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
  ++number_;
  return line;
}

bool is_blank(std::string_view line) {
  const std::string_view text = trimmed(without_comment(line));
  return text.starts_with('%') || text.starts_with('!') || text.starts_with("```") ||
         text.find_first_not_of(word_ends) == std::string::npos ||
         (text.find_first_not_of(" \t,;|-=+:") == std::string::npos &&
          (text.find("--") != std::string::npos || text.find("==") != std::string::npos));
}

std::string_view first_word(std::string_view line) {
  line = past(line, word_ends);
  return line.substr(0, line.find_first_of(word_ends));
}

std::size_t count_numbers(std::string_view line) {
  const std::string text = without_units(without_comment(line));
  std::size_t count = 0;
  for (std::string_view rest = past(text, word_ends); !rest.empty();) {
    const std::string_view word = first_word(rest);
    count += parse_number(word) ? 1 : 0;
    rest = past(rest.substr(word.size()), word_ends);
  }
  return count;
}

std::optional<double> time_in(std::string_view line) {
  static const Vocabulary names{"time",         "solutiontime", "simtime",        "sim_time",
                                "current_time", "final_time",   "simulation_time"};
  static const Vocabulary of_other_times{
      "cpu",   "wall",    "clock",  "wallclock", "elapsed",     "run",       "running",
      "user",  "system",  "real",   "compute",   "computation", "computing", "execution",
      "total", "date",    "start",  "initial",   "end",         "stop",      "max",
      "delta", "maximum", "solver", "solve",     "crossing",    "diffusion", "relaxation"};
  const std::string lower = lower_case(line);
  std::string_view before;
  for (std::size_t at = lower.find_first_of(name_letters); at != std::string::npos;) {
    const std::size_t end = std::min(lower.find_first_not_of(name_letters, at), lower.size());
    const std::string_view word = std::string_view(lower).substr(at, end - at);
    // T is a temperature, and a t after a letter that is not ASCII is most likely "Δt".
    const bool bare = line.substr(at, end - at) == "t" &&
                      (at == 0 || static_cast<unsigned char>(line[at - 1]) < 0x80);
    if ((bare || names.contains(word)) && !of_other_times.contains(before)) {
      if (const auto time = value_after(line.substr(end), bare)) return time;
    }
    at = lower.find_first_of(name_letters, end);
    before = at == end + 1 ? word : "";
  }
  return std::nullopt;
}

bool starts_as_summary(std::string_view line) {
  static const Vocabulary words{"mean",     "average",   "avg",         "overall",     "rate",
                                "rates",    "order",     "orders",      "slope",       "eoc",
                                "fit",      "fitted",    "least",       "convergence", "observed",
                                "expected", "estimated", "theoretical", "total"};
  const std::string word = lower_case(first_word(line));
  return words.contains(word.substr(0, word.find_first_not_of(lower_letters)));
}

std::string without_units(std::string_view line) {
  std::string text;
  int depth = 0;
  for (const char c : line) {
    if (c == '(' || c == '[') ++depth;
    if (depth == 0) text += c;
    if ((c == ')' || c == ']') && depth > 0) --depth;
  }
  return text;
}

void to_plain_characters(std::string& text) {
  if (std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; })) return;
  std::size_t size = 0;
  for (std::size_t at = 0; at < text.size(); ++size) {
    const std::string_view rest = std::string_view(text).substr(at);
    const bool is_space = rest.starts_with("\u00A0");
    const bool is_minus = rest.starts_with("\u2212");
    text[size] = is_space ? ' ' : is_minus ? '-' : rest[0];
    at += is_space ? 2 : is_minus ? 3 : 1;
  }
  text.resize(size);
}

}  // namespace radverify
