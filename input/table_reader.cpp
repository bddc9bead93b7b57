// Tells the rows of a table from its titles, times and summaries. No row is ever dropped.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <optional>
#include <utility>

#include "input/table.hpp"
#include "input/table_arrays.hpp"
#include "input/table_cells.hpp"
#include "input/table_header.hpp"
#include "input/table_lines.hpp"
#include "input/text.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

constexpr std::size_t max_lines_before_data = 10'000;
constexpr std::size_t max_line_length = 1 << 16;

class TableReader {
 public:
  TableReader(const TableText& file, const TableRequest& request)
      : file_(file), request_(request), finder_(request), cursor_(file.text) {
    table_.source = file.source;
    if (!file.titles.empty()) preamble_.push_back({1, "# " + file.titles});
  }

  Table read() {
    while (const std::optional<std::string_view> line = cursor_.next()) {
      const int number = file_.lines.empty() ? cursor_.number() : file_.lines[cursor_.number() - 1];
      if (line->size() > max_line_length) {
        fail(number, "the line is longer than the limit of 64 KiB");
      }
      const std::string_view record = whole_record(*line);
      if (cells_ || starts_rows(number, record)) take_among_rows(number, record);
    }
    if (table_.rows() == 0) {
      throw InputError(fmt::format("{}: {}", table_.source,
                                   preamble_.empty() ? "the file is empty" : "no rows of numbers"));
    }
    if (row_count_ && parse_number(trimmed(row_count_->text)) != table_.rows()) {
      fail(row_count_->number, "a lone number, which is not the count of the rows below it");
    }
    cells_->finish();
    add_times();
    return std::move(table_);
  }

 private:
  /// A time, and the rows from `first_row` on that it holds for.
  struct Block {
    std::size_t first_row = 0;
    double time = 0;
    std::string origin;
  };

  [[noreturn]] void fail(int line, std::string_view message) const {
    throw InputError(fmt::format("{}:{}: {}", table_.source, line, message));
  }

  /// The line, with those after it if a quoted cell goes on there and ends as it should.
  std::string_view whole_record(std::string_view line) {
    if (line.find('"') == std::string_view::npos) return line;
    if (is_blank(line) && !trimmed(line).starts_with('"')) return line;
    using enum Separator;
    for (const Separator separator :
         cells_ ? std::vector{separator_} : std::vector{semicolon, tab, comma, spaces}) {
      if (!splitter_.split(without_comment(line), separator).empty()) continue;
      record_ = line;
      LineCursor ahead = cursor_;
      for (auto more = ahead.next(); more && record_.size() < max_line_length;
           more = ahead.next()) {
        record_.append(" ").append(*more);
        if (more->find('"') == std::string_view::npos) continue;
        const std::size_t fields = splitter_.split(record_, separator).size();
        if (splitter_.text_follows_quote() || fields == 1) break;
        if (fields == 0) continue;
        cursor_ = ahead;
        return record_;
      }
    }
    return line;
  }

  bool starts_rows(int number, std::string_view line) {
    const std::string_view row = without_comment(line);
    const bool states_time = !parse_number(first_word(row)) && time_in(row);
    const std::optional<Separator> separator = separator_of_data(row);
    Line copy{number, std::string(line)};
    if (separator && !is_blank(line) && !states_time) {
      const Fields fields = splitter_.split(row, *separator);
      Header header = best_header(finder_, preamble_, *separator, filled_width(fields));
      const std::size_t own_names = best_header(finder_, {&copy, 1}, *separator, 0).matches;
      if ((own_names == 0 || own_names < header.matches) &&
          is_first_row(finder_, fields, header, request_.required.size())) {
        separator_ = *separator;
        title_rates(header.titles, fields);
        lay_out(number, std::move(header), filled_width(fields));
        for (const Line& earlier : preamble_) take_above_rows(earlier);
        return true;
      }
    }
    if (preamble_.size() == max_lines_before_data) fail(number, "still no row of numbers");
    if (!trimmed(line).empty()) preamble_.push_back(std::move(copy));
    return false;
  }

  void lay_out(int number, Header header, std::size_t first_width) {
    const auto states_time = [](const Line& line) { return time_in(line.text).has_value(); };
    // So GR1D and xgraph write one quantity a file.
    if (header.matches == 0 && request_.columns.empty() && first_width == 2 &&
        request_.required.size() == 2 && std::ranges::any_of(preamble_, states_time)) {
      header = {{number}, request_.required, 2};
      table_.notes.push_back(
          fmt::format("its two columns have no titles, and are taken for {} and {}",
                      header.titles[0], header.titles[1]));
    }
    if (header.titles.empty() && finder_.needs_header()) {
      fail(number,
           fmt::format("no header names the {} columns; name them in order, as in --columns {}",
                       first_width, example_columns()));
    }
    has_header_ = finder_.listed() == 0 && header.matches > 0;
    width_ = has_header_            ? filled_width(header.titles)
             : finder_.listed() > 0 ? finder_.listed()
                                    : first_width;
    ColumnPlan plan =
        finder_.find(header.titles, fmt::format("{}:{}", table_.source, header.line.number));
    if (has_header_) {
      const std::string reading = finder_.describe(plan, header.titles);
      if (!reading.empty()) table_.notes.push_back(reading);
      for (const auto& [name, index] : plan.indices) {
        if (index < width_) table_.titles[name] = header.titles[index];
      }
    }
    wants_time_ = std::ranges::count(request_.optional, "t") > 0 && !plan.indices.contains("t") &&
                  !plan.formulas.contains("t");
    if (wants_time_ && file_.time) blocks_.push_back({0, *file_.time, file_.time_origin});
    cells_.emplace(request_, std::move(plan), width_, table_);
    if (!reads_as_row(header.line.text)) header_ = std::move(header);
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

  bool reads_as_row(std::string_view line) {
    const Fields& fields = splitter_.split(without_comment(line), separator_);
    return !is_blank(line) && fields.size() >= width_ && filled_width(fields) <= width_ &&
           cells_->numbers_among(fields) == cells_->used();
  }

  /// A line that did not look like the first row may still be a row, or a damaged one.
  void take_above_rows(const Line& line) {
    if (reads_as_row(line.text)) return read_row(line.number, line.text);
    // Titles such as "E(t=0), E(t=1)" give the times of columns, not of rows.
    if (has_header_ && line.text == header_.line.text && std::ranges::count(line.text, '=') > 1)
      return;
    if (take_time(line.number, line.text) || is_blank(line.text)) return;
    if ((header_.matches > 0 && line.text == header_.line.text) || count_numbers(line.text) == 0)
      return;
    if (has_header_) {
      if (line.number > header_.line.number) read_row(line.number, line.text);
      return;
    }
    if (parse_number(trimmed(line.text)) && !row_count_) {
      row_count_ = line;
      return;
    }
    // With no header above it, a title must start with a word, and may number a run at most.
    const std::string_view word = first_word(line.text);
    const Fields& fields = splitter_.split(without_comment(line.text), separator_);
    const bool fits = filled_width(fields) == width_ && cells_->numbers_among(fields) > 0;
    const bool numbered = line.text.find('.') == std::string::npos &&
                          count_numbers(line.text) == 1 && !word.empty() &&
                          std::isalpha(static_cast<unsigned char>(word[0])) != 0;
    if (parse_number(word) || (fits && !numbered)) return read_row(line.number, line.text);
    if (fits) note_skipped(line.number, line.text, "title");
  }

  void take_among_rows(int number, std::string_view line) {
    // Most lines start with a digit, and there may be millions.
    const std::size_t start = line.find_first_not_of(" -");
    const bool plain = start != std::string_view::npos && line[start] >= '0' && line[start] <= '9';
    if (!plain && (is_blank(line) || !parse_number(first_word(line))) && !reads_as_row(line)) {
      if (line == header_.line.text) return;  // files joined end to end
      if ((wants_time_ && take_time(number, line)) || is_blank(line)) return;
      if (table_.rows() > 0 && starts_as_summary(line)) {
        if (summary_line_ == 0) summary_line_ = number;
        return note_skipped(number, line, "summary");
      }
    }
    read_row(number, line);
  }

  void note_skipped(int number, std::string_view line, std::string_view kind) {
    table_.notes.push_back(fmt::format("line {} is taken for a {}: '{:.40}'", number, kind, line));
  }

  bool take_time(int number, std::string_view line) {
    const std::optional<double> time = time_in(line);
    if (time && wants_time_)
      blocks_.push_back({table_.rows(), *time, fmt::format("line {}", number)});
    return time.has_value();
  }

  void read_row(int number, std::string_view line) {
    const Fields* fields = &splitter_.split(without_comment(line), separator_);
    if (fields->empty()) fail(number, "a quote is never closed");
    if (summary_line_ > 0) {
      fail(summary_line_, "this line stands among the rows, and is not a row of numbers");
    }
    Fields padded;
    if (table_.rows() == 0 && has_header_) {
      pad_rates(header_.titles, padded = *fields);
      fields = &padded;
    }
    if (fields->size() < width_ || filled_width(*fields) > width_) {
      const bool may_be_decimal = separator_ == Separator::comma && fields->size() > width_;
      fail(number,
           fmt::format("{} fields, where the table has {} columns{}", filled_width(*fields), width_,
                       may_be_decimal ? "; decimal commas need semicolons between fields" : ""));
    }
    cells_->add_row(number, *fields);
  }

  /// Each row has the time that was stated last above it.
  void add_times() {
    while (!blocks_.empty() && blocks_.back().first_row == table_.rows()) blocks_.pop_back();
    if (blocks_.empty()) return;
    if (blocks_.front().first_row > 0) {
      fail(table_.lines.front(),
           fmt::format("this row has no time, but those below {} have", blocks_.front().origin));
    }
    std::vector<double>& times = table_.columns["t"];
    for (std::size_t i = 0; i < blocks_.size(); ++i) {
      times.resize(i + 1 < blocks_.size() ? blocks_[i + 1].first_row : table_.rows(),
                   blocks_[i].time);
    }
    table_.time_origin =
        blocks_.back().first_row == 0 ? blocks_.back().origin : "the line above each block";
  }

  const TableText& file_;
  const TableRequest& request_;
  ColumnFinder finder_;
  LineCursor cursor_;
  FieldSplitter splitter_;
  std::string record_;
  Table table_;
  std::vector<Line> preamble_;
  std::optional<CellCollector> cells_;  ///< from the first row on
  Separator separator_ = Separator::comma;
  Header header_;
  bool has_header_ = false;
  std::size_t width_ = 0;
  std::optional<Line> row_count_;
  int summary_line_ = 0;
  bool wants_time_ = false;
  std::vector<Block> blocks_;
};

}  // namespace

Table parse_table(const TableText& file, const TableRequest& request) {
  return file.arrays ? table_of_arrays(file, request) : TableReader(file, request).read();
}

}  // namespace radverify
