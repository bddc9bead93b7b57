#include "input/table_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>

// After <limits>, which it uses without including.
#define CSV_IO_NO_THREAD
#include <csv.h>

#include "input/text.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

template <char separator>
void split_at(char* line, std::vector<std::string_view>& fields) {
  using Quoting = io::double_quote_escape<separator, '"'>;
  while (line != nullptr) {
    char* begin = nullptr;
    char* end = nullptr;
    io::detail::chop_next_column<Quoting>(line, begin, end);
    io::trim_chars<' ', '\t'>::trim(begin, end);
    if (separator == ' ' && begin == end) continue;
    Quoting::unescape(begin, end);
    fields.push_back(trimmed({begin, end}));
  }
}

/// "1,234", which may be a thousand or one. "0,234" and "1,25" may not.
bool may_group_thousands(std::string_view field) {
  if (field.starts_with('-') || field.starts_with('+')) field.remove_prefix(1);
  const std::size_t comma = field.find(',');
  return comma >= 1 && comma <= 3 && field[0] != '0' && field.size() == comma + 4 &&
         field.find_first_not_of("0123456789,") == std::string::npos;
}

}  // namespace

/// The CSV library would take the inch sign of `5" pipe` for the start of a quotation.
void FieldSplitter::disarm_stray_quotes(char separator) {
  enum class Place { start, plain, quoted, closed };
  Place place = Place::start;
  for (std::size_t i = 0; i < line_.size(); ++i) {
    char& c = line_[i];
    if (place == Place::quoted) {
      if (c == '"' && line_[i + 1] != '"') place = Place::closed;
      if (c == '"' && line_[i + 1] == '"') ++i;
    } else if (c == separator) {
      place = Place::start;
    } else if (c == '"' && place == Place::start) {
      place = Place::quoted;
    } else if (c != ' ' && c != '\t') {
      text_follows_quote_ = text_follows_quote_ || place == Place::closed;
      place = Place::plain;
      if (c == '"') c = '\'';
    }
  }
}

const std::vector<std::string_view>& FieldSplitter::split(std::string_view line,
                                                          Separator separator) {
  line_ = line;
  fields_.clear();
  if (separator == Separator::spaces) std::ranges::replace(line_, '\t', ' ');
  text_follows_quote_ = false;
  if (line.find('"') != std::string_view::npos) {
    disarm_stray_quotes(std::string_view(";\t|, ").at(static_cast<std::size_t>(separator)));
  }
  constexpr std::array splitters{split_at<';'>, split_at<'\t'>, split_at<'|'>, split_at<','>,
                                 split_at<' '>};
  try {
    splitters.at(static_cast<int>(separator))(line_.data(), fields_);
  } catch (const io::error::escaped_string_not_closed&) {
    fields_.clear();
  }
  return fields_;
}

std::optional<Separator> separator_of_data(std::string_view line) {
  using enum Separator;
  FieldSplitter splitter;
  NumberReader reader;
  std::optional<Separator> best;
  int least_text = 0;
  for (const Separator separator : {semicolon, tab, bar, comma, spaces}) {
    int numbers = 0;
    int texts = 0;
    const std::vector<std::string_view>& fields = splitter.split(line, separator);
    for (const std::string_view field : fields) {
      if (!field.empty()) ++(reader.read(field, 0) ? numbers : texts);
    }
    if (numbers == 0 || (fields.size() < 2 && separator != spaces)) continue;
    if (!best || texts < least_text) {
      best = separator;
      least_text = texts;
    }
  }
  return best;
}

std::string_view without_comment(std::string_view line) {
  for (std::size_t at = line.find('#'); at != std::string::npos; at = line.find('#', at + 1)) {
    // A spreadsheet's #N/A or #DIV/0! is a cell, and must be refused as one.
    const bool is_error_cell = line.substr(at).starts_with("#N/A") ||
                               line.substr(at, 8).find_first_of("!?") < line.substr(at).find(' ');
    const bool is_quoted = std::ranges::count(line.substr(0, at), '"') % 2 == 1;
    if (is_error_cell || is_quoted) return line;
    if (at == 0 || line[at - 1] == ' ' || line[at - 1] == '\t') return line.substr(0, at);
  }
  return line;
}

std::optional<double> NumberReader::read(std::string_view field, int line) {
  std::optional<double> value = parse_number(field);
  if (value) {
    if (!with_point_ && field.find('.') != std::string::npos)
      with_point_ = {std::string(field), line};
    return value;
  }
  const std::size_t comma = field.find(',');
  if (comma == std::string::npos || comma + 1 == field.size()) return std::nullopt;
  std::string respelled(field);
  respelled[comma] = '.';
  value = parse_number(respelled);
  if (value && !with_comma_) with_comma_ = {std::string(field), line};
  comma_is_decimal_ = comma_is_decimal_ || (value && !may_group_thousands(field));
  return value;
}

void NumberReader::require_one_meaning(std::string_view source) const {
  if (with_comma_ && with_point_) {
    throw InputError(fmt::format(
        "{}:{}: '{}' has a comma, but '{}' in line {} a point; use one decimal mark, and no "
        "thousands separators",
        source, with_comma_->line, with_comma_->field, with_point_->field, with_point_->line));
  }
  if (with_comma_ && !comma_is_decimal_) {
    throw InputError(fmt::format(
        "{}:{}: the comma in '{}' may mark decimals or thousands; use a decimal point, and no "
        "thousands separators",
        source, with_comma_->line, with_comma_->field));
  }
}

}  // namespace radverify
