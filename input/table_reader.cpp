// Finds the header and the first row of a table, then reads its rows.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "input/table.hpp"
#include "input/table_columns.hpp"
#include "input/table_rows.hpp"
#include "input/text.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

constexpr std::size_t max_lines_before_data = 10'000;
constexpr std::size_t max_line_length = 1 << 16;

struct Line {
  int number = 0;
  std::string text;
};

/// Nothing but separators, or the rule under a header. Also true of a comment.
bool is_blank(std::string_view line) {
  const std::string_view text = trimmed(without_comment(line));
  return text.starts_with('%') || text.starts_with('!') || text.starts_with("```") ||
         text.find_first_not_of(" \t,;|\"") == std::string::npos ||
         (text.find_first_not_of(" \t,;|-=+:") == std::string::npos &&
          (text.find("--") != std::string::npos || text.find("==") != std::string::npos));
}

/// Word processors and web pages put in no-break spaces and true minus signs.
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

class TableReader {
 public:
  TableReader(std::string_view source, const TableRequest& request)
      : request_(request), finder_(request), table_{.source = std::string(source)} {}

  void take(int number, std::string_view line) {
    if (line.size() > max_line_length) fail(number, "the line is longer than the limit of 64 KiB");
    if (!started_) {
      started_ = starts_data(number, line);
      if (!started_) return;
    }
    if (!is_blank(line)) read_row(number, line);
  }

  Table finish() {
    if (!started_) {
      throw InputError(fmt::format("{}: {}", table_.source,
                                   preamble_.empty() ? "the file is empty" : "no rows of numbers"));
    }
    numbers_.require_one_meaning(table_.source);
    for (Column& column : columns_) {
      if (column.gaps == table_.rows() && !column.required) continue;
      if (column.gaps > 0 && (column.required || !request_.keep_gaps)) {
        fail(column.first_gap, fmt::format("the cell of column {} is empty", column.name));
      }
      table_.columns[column.name] = std::move(column.values);
    }
    return std::move(table_);
  }

 private:
  struct Column {
    std::string name;
    std::size_t index = 0;
    bool required = false;
    std::vector<double> values;
    std::size_t gaps = 0;
    int first_gap = 0;
  };
  struct Header {
    int line = 0;
    std::string text;
    std::vector<std::string> titles;
    std::size_t score = 0;
  };

  [[noreturn]] void fail(int line, std::string_view message) const {
    throw InputError(fmt::format("{}:{}: {}", table_.source, line, message));
  }

  /// The best reading of a line as the header: the most names, then the data's number of fields.
  [[nodiscard]] Header as_header(const Line& line, Separator first, std::size_t width) const {
    using enum Separator;
    Header best{line.number, line.text};
    for (const Separator separator : {first, semicolon, tab, comma, bar, spaces}) {
      std::vector<std::string> titles = header_titles(line.text, separator);
      const std::size_t matches = finder_.matches(titles);
      const bool fits = !titles.empty() && filled_width(titles) == width;
      // A comment that only mentions x and E has too many words to beat a header that fits.
      const std::size_t score = (fits && matches > 0 ? 1000 : 0) + 2 * matches + (fits ? 1 : 0);
      if (score > best.score) {
        best.score = score;
        best.titles = std::move(titles);
      }
    }
    return best;
  }

  template <class Fields>
  static std::size_t filled_width(const Fields& fields) {
    std::size_t width = fields.size();
    while (width > 0 && fields[width - 1].empty()) --width;
    return width;
  }

  /// Tells the first row of data from a title that has a number in it.
  [[nodiscard]] bool is_data(const std::vector<std::string_view>& fields,
                             const Header& header) const {
    const auto is_text = [](std::string_view f) {
      return !f.empty() && !NumberReader().read(f, 0);
    };
    const std::size_t texts = std::ranges::count_if(fields, is_text);
    const std::size_t filled = fields.size() - std::ranges::count(fields, "");
    const bool mostly_numbers = filled > 1 && 2 * texts < filled;
    if (finder_.matches(header.titles) >= std::max<std::size_t>(request_.required.size(), 1)) {
      return mostly_numbers || fields.size() >= filled_width(header.titles);
    }
    if (finder_.needs_header()) return mostly_numbers && texts == 0;
    return mostly_numbers ||
           (filled > 1 && !is_text(fields[0]) && fields.size() <= finder_.listed());
  }

  bool starts_data(int number, std::string_view line) {
    const std::string_view row = without_comment(line);
    const std::optional<Separator> separator =
        is_blank(line) ? std::nullopt : separator_of_data(row);
    if (separator && as_header({number, std::string(line)}, *separator, 0).score == 0) {
      const std::vector<std::string_view>& fields = splitter_.split(row, *separator);
      const Header header = best_header(*separator, filled_width(fields));
      if (is_data(fields, header)) {
        separator_ = *separator;
        lay_out(number, header, fields);
        return true;
      }
    }
    if (preamble_.size() == max_lines_before_data) fail(number, "still no row of numbers");
    if (!trimmed(line).empty()) preamble_.push_back({number, std::string(line)});
    return false;
  }

  [[nodiscard]] Header best_header(Separator separator, std::size_t width) const {
    constexpr std::size_t searched_lines = 50;
    Header best;
    for (std::size_t i = preamble_.size() - std::min(preamble_.size(), searched_lines);
         i < preamble_.size(); ++i) {
      Header header = as_header(preamble_[i], separator, width);
      if (header.score >= std::max<std::size_t>(best.score, 1)) best = std::move(header);
    }
    return best;
  }

  void lay_out(int number, const Header& header, const std::vector<std::string_view>& first_row) {
    if (header.titles.empty() && finder_.needs_header()) {
      fail(number,
           fmt::format("no header names the {} columns; name them in order, as in --columns {}",
                       filled_width(first_row), example_columns()));
    }
    const bool has_header = finder_.listed() == 0 && finder_.matches(header.titles) > 0;
    width_ = has_header             ? filled_width(header.titles)
             : finder_.listed() > 0 ? finder_.listed()
                                    : filled_width(first_row);
    header_ = header.text;
    const std::string place = fmt::format("{}:{}", table_.source, header.line);
    for (const auto& [name, index] : finder_.find(header.titles, place)) {
      if (index >= width_)
        fail(number, fmt::format("there is no column {} for {}", index + 1, name));
      columns_.push_back({name, index, std::ranges::count(request_.required, name) > 0});
    }
    if (has_header) refuse_rows_after(header);
  }

  /// A row between the header and the first good one is a damaged row, unless it has no digits
  /// outside brackets, as a row of units has none.
  void refuse_rows_after(const Header& header) {
    for (const Line& line : preamble_) {
      if (line.number <= header.line || is_blank(line.text)) continue;
      const std::optional<Separator> separator = separator_of_data(line.text);
      if (separator && !is_units(line.text)) read_row(line.number, line.text);
    }
  }

  static bool is_units(std::string_view line) {
    FieldSplitter splitter;
    const auto& fields = splitter.split(line, separator_of_data(line).value());
    return std::ranges::all_of(fields,
                               [](std::string_view f) { return f == "1" || !parse_number(f); });
  }

  [[nodiscard]] std::string example_columns() const {
    std::vector<std::string> names = request_.required;
    if (names.size() < 2 && !request_.optional.empty()) {
      const auto usual = std::ranges::find(request_.optional, "E");
      names.insert(usual == request_.optional.end() ? names.begin() : names.end(),
                   usual == request_.optional.end() ? request_.optional[0] : *usual);
    }
    std::string list;
    for (const std::string& name : names) list += (list.empty() ? "" : ",") + name;
    return list;
  }

  void read_row(int number, std::string_view line) {
    if (line == header_) return;  // files joined end to end
    const std::vector<std::string_view>& fields =
        splitter_.split(without_comment(line), separator_);
    if (fields.empty()) fail(number, "a quote is never closed");
    if (fields.size() < width_ || filled_width(fields) > width_) {
      const bool may_be_decimal = separator_ == Separator::comma && fields.size() > width_;
      fail(number,
           fmt::format("{} fields, where the table has {} columns{}", filled_width(fields), width_,
                       may_be_decimal ? "; decimal commas need semicolons between fields" : ""));
    }
    for (Column& column : columns_)
      column.values.push_back(read_cell(number, column, fields[column.index]));
    table_.lines.push_back(number);
  }

  double read_cell(int line, Column& column, std::string_view field) {
    if (field.empty()) {
      if (column.gaps++ == 0) column.first_gap = line;
      return std::numeric_limits<double>::quiet_NaN();
    }
    const std::optional<double> value = numbers_.read(field, line);
    if (!value || !(std::isfinite(*value) || request_.keep_non_finite)) {
      fail(line, fmt::format("'{:.40}' in column {} is not a {}number", field, column.name,
                             value ? "finite " : ""));
    }
    return *value;
  }

  const TableRequest& request_;
  ColumnFinder finder_;
  Table table_;
  FieldSplitter splitter_;
  NumberReader numbers_;
  std::vector<Line> preamble_;
  bool started_ = false;
  Separator separator_ = Separator::comma;
  std::string header_;
  std::size_t width_ = 0;
  std::vector<Column> columns_;
};

Table table_of_text(std::string text, std::string_view source, const TableRequest& request) {
  to_plain_characters(text);
  TableReader reader(source, request);
  int number = 0;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find('\n', start), text.size());
    reader.take(++number, std::string_view(text).substr(start, end - start));
    start = end + 1;
  }
  return reader.finish();
}

}  // namespace

Table parse_table(std::string bytes, std::string_view source, const TableRequest& request) {
  return table_of_text(decode_text(std::move(bytes), source), source, request);
}

Table read_table(const std::string& path, const TableRequest& request) {
  return table_of_text(read_text(path, max_table_bytes), path, request);
}

}  // namespace radverify
