#include "input/error_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <exception>
#include <utility>

#include "input/table_header.hpp"
#include "input/table_lines.hpp"
#include "input/table_titles.hpp"
#include "input/text.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// Rates are printed with two decimals, from errors that are printed with three digits.
constexpr double printed_rate_slack = 0.05;

/// One table of a file, with its lines numbered as in the file.
struct Section {
  TableText table;
  std::string header;
  std::vector<std::string> names;  ///< of its columns of errors, from the lines above the header
};

/// The titles of a line that heads a table of errors with spaces between its columns, or none.
std::vector<std::string> titles_of_errors(std::string_view line) {
  if (is_blank(line) || count_numbers(line) > 0) return {};
  std::vector<std::string> titles = header_titles(line, Separator::spaces);
  const auto has = [&](const char* name) { return !best_matches(titles, name).empty(); };
  const bool heads = has("error") && (has("cells") || has("h") || has("rate"));
  return heads ? titles : std::vector<std::string>{};
}

bool is_trixi(const std::vector<std::string>& titles) {
  return std::ranges::count(titles, "EOC") > 0 && std::ranges::count(titles, "error") > 0;
}

/// Trixi sets the norm, and then the variables, above its titles.
std::vector<std::string> trixi_names(std::string_view norm, std::string_view variables) {
  std::vector<std::string> names = header_titles(variables, Separator::spaces);
  const bool named = match_title(trimmed(norm), "error") != TitleMatch::none;
  if (names.empty()) return {"error"};
  for (std::string& name : names) name += named ? fmt::format(", {}", trimmed(norm)) : "";
  return names;
}

/// False for the prose between two tables. A damaged row is a row, and is refused as one.
bool may_be_row(std::string_view line, std::size_t width) {
  if (is_blank(line) || starts_as_summary(line) || count_numbers(line) == 0) return false;
  const std::string_view word = first_word(line);
  return parse_number(word) || std::isalpha(static_cast<unsigned char>(word[0])) == 0 ||
         (header_titles(line, Separator::spaces).size() == width &&
          line.find_first_of(":=") == std::string_view::npos);
}

/// Empty if the file is one plain table, perhaps joined from several.
std::vector<Section> sections_of(const TableText& file) {
  std::vector<Section> sections;
  std::vector<Line> pending;  // since the last row
  std::size_t width = 0;
  LineCursor cursor(file.text);
  while (const std::optional<std::string_view> line = cursor.next()) {
    if (trimmed(*line).empty()) continue;
    const std::vector<std::string> titles = titles_of_errors(*line);
    const auto above = [&](std::size_t i) {
      return i <= pending.size() ? pending[pending.size() - i].text : "";
    };
    if (!titles.empty()) {
      sections.push_back({{file.source}, std::string(*line)});
      if (is_trixi(titles)) sections.back().names = trixi_names(above(2), above(1));
      width = titles.size();
      pending.clear();
    }
    pending.push_back({cursor.number(), std::string(*line)});
    if (sections.empty() || (titles.empty() && !may_be_row(*line, width))) continue;
    for (const Line& each : std::exchange(pending, {})) {
      sections.back().table.text.append(each.text).append("\n");
      sections.back().table.lines.push_back(each.number);
    }
  }
  // A title may use the words of a header, but has no rows under it.
  std::erase_if(sections, [](const Section& section) { return section.table.lines.size() < 2; });
  const auto is_plain = [&](const Section& section) {
    return section.names.empty() && section.header == sections.front().header;
  };
  if (std::ranges::all_of(sections, is_plain)) sections.clear();
  return sections;
}

/// Trixi prints no h, and halves it from row to row. The printed rates must bear that out.
void add_halved_h(Table& table, const TableText& file) {
  const Table rates = parse_table(file, {.required = {"error"},
                                         .optional = {"rate"},
                                         .keep_non_finite = true,
                                         .keep_gaps = true,
                                         .repeatable = {"error", "rate"}});
  for (std::size_t i = 0; rates.find(repeat_of("rate", i)) && rates.find(repeat_of("error", i));
       ++i) {
    const std::vector<double>& errors = *rates.find(repeat_of("error", i));
    for (std::size_t row = 1; row < rates.rows(); ++row) {
      const double rate = std::log2(errors[row - 1] / errors[row]);
      if (std::abs((*rates.find(repeat_of("rate", i)))[row] - rate) > printed_rate_slack) {
        throw InputError(rates.place(row) +
                         ": with no column h or cells, h must halve from row to row, and this "
                         "rate says that it does not");
      }
    }
  }
  for (std::size_t row = 0; row < table.rows(); ++row) {
    table.columns["h"].push_back(std::exp2(-static_cast<double>(row)));
  }
}

/// Rounding would have spoilt a constant ratio, so 0.20, 0.10, 0.05 are exact.
bool has_one_ratio(const std::vector<double>& h) {
  for (std::size_t i = 2; i < h.size(); ++i) {
    if (!(std::abs(h[i] * h[i - 2] / (h[i - 1] * h[i - 1]) - 1) < 1e-12)) return false;
  }
  return true;
}

MeshSeries series_of(const Table& table, const std::string& column) {
  const std::vector<double>* h = table.find("h");
  const std::vector<double>* cells = table.find("cells");
  if (h == nullptr && cells == nullptr) {
    throw InputError(table.source + " needs a column h or cells; --columns names others");
  }
  MeshSeries series{.precision = table.precision.at(column)};
  const bool exact_h = h == nullptr || has_one_ratio(*h);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double count = cells != nullptr ? (*cells)[row] : 0;
    if (cells != nullptr && !(count >= 1 && count <= 2e9 && count == std::floor(count))) {
      throw InputError(fmt::format("{}: cells must be a positive whole number, not {}",
                                   table.place(row), count));
    }
    series.levels.push_back({h != nullptr ? (*h)[row] : 1 / count, (*table.find(column))[row],
                             static_cast<int>(count)});
    series.rounding.push_back(table.rounding_at(column, row));
    series.rounding_of_h.push_back(exact_h ? 0 : table.rounding_at("h", row) / (*h)[row]);
  }
  return series;
}

void add_notes_of(const Table& table, MeshTables& tables) {
  for (const std::string& note : table.notes) {
    const std::string text = fmt::format("{}: {}.", table.source, note);
    if (std::ranges::count(tables.notes, text) == 0) tables.notes.push_back(text);
  }
}

void add_errors(const TableText& file, const std::string& columns,
                const std::vector<std::string>& names, MeshTables& tables) {
  Table table = parse_table(file, {.required = {"error"},
                                   .optional = {"h", "cells"},
                                   .columns = columns,
                                   .keep_non_finite = true,
                                   .repeatable = {"error"}});
  if (!names.empty() && table.find("h") == nullptr && table.find("cells") == nullptr) {
    add_halved_h(table, file);
    table.notes.emplace_back("there is no column h or cells, and by its rates h halves each row");
  }
  std::size_t count = 0;
  while (table.find(repeat_of("error", count)) != nullptr) ++count;
  for (std::size_t i = 0; i < count; ++i) {
    const std::string column = repeat_of("error", i);
    MeshSeries series = series_of(table, column);
    series.name = names.size() == count ? names[i] : table.titles[column];
    if (series.name.empty()) series.name = "error";
    const std::string name = series.name;
    for (int n = 2; std::ranges::count(tables.series, series.name, &MeshSeries::name) > 0; ++n) {
      series.name = fmt::format("{} ({})", name, n);
    }
    tables.series.push_back(std::move(series));
  }
  add_notes_of(table, tables);
}

}  // namespace

MeshTables read_error_tables(const TableText& file, const std::string& columns) {
  MeshTables tables{file.source};
  const std::vector<Section> sections =
      file.lines.empty() ? sections_of(file) : std::vector<Section>{};
  if (sections.empty()) add_errors(file, columns, {}, tables);
  std::exception_ptr missing;
  for (const Section& section : sections) {
    try {
      add_errors(section.table, columns, section.names, tables);
    } catch (const MissingColumn&) {
      missing = std::current_exception();
      tables.notes.push_back(fmt::format("{}:{}: this table lacks a column, and is not judged.",
                                         file.source, section.table.lines.front()));
    }
  }
  if (tables.series.empty()) std::rethrow_exception(missing);
  if (tables.series.size() == 1) tables.series.front().name.clear();
  return tables;
}

MeshTables read_value_table(const TableText& file, const std::string& columns) {
  const Table table = parse_table(file, {{"value"}, {"h", "cells"}, columns});
  MeshTables tables{file.source, {series_of(table, "value")}};
  add_notes_of(table, tables);
  return tables;
}

}  // namespace radverify
