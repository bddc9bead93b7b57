#include "input/table_header.hpp"

#include <algorithm>
#include <utility>

#include "input/table_lines.hpp"
#include "input/table_titles.hpp"
#include "input/text.hpp"

namespace radverify {
namespace {

/// With a tab for each gap of two spaces or more, so that "L2 error" can be one title.
std::string with_wide_gaps_marked(std::string_view line) {
  std::string text(trimmed(line));
  for (std::size_t at = text.find("  "); at != std::string::npos; at = text.find("  ", at)) {
    text.replace(at, text.find_first_not_of(' ', at) - at, "\t");
  }
  return text;
}

std::vector<std::ptrdiff_t> rates_among(const std::vector<std::string>& titles) {
  std::vector<std::ptrdiff_t> rates;
  for (std::ptrdiff_t i = 0; i < std::ssize(titles); ++i) {
    if (match_title(titles[i], "rate") != TitleMatch::none) rates.push_back(i);
  }
  return rates;
}

/// The most names, then the data's number of fields.
Header as_header(const ColumnFinder& finder, const Line& line, Separator first, std::size_t width) {
  Header best{line};
  // A row may have a word such as "error" among its numbers.
  if (parse_number(first_word(line.text)) && count_numbers(line.text) > 1) return best;
  const auto consider = [&](std::vector<std::string> titles, bool must_fit) {
    const std::size_t matches = finder.matches(titles);
    const bool fits = !titles.empty() && filled_width(titles) == width;
    const bool fits_but_for_rates =
        !fits && filled_width(titles) == width + rates_among(titles).size();
    // A comment that only mentions x and E has too many words to beat a header that fits.
    const std::size_t fit = matches == 0 ? 0 : fits ? 1000 : fits_but_for_rates ? 500 : 0;
    const std::size_t score = fit + 2 * matches + (fits ? 1 : 0);
    if (score > best.score && (fit > 0 || !must_fit))
      best = {line, std::move(titles), matches, score};
  };
  using enum Separator;
  for (const Separator separator : {first, semicolon, tab, comma, bar, spaces}) {
    consider(header_titles(line.text, separator), false);
  }
  if (first == spaces) consider(header_titles(with_wide_gaps_marked(line.text), tab), true);
  return best;
}

bool is_dash(std::string_view field) {
  return !field.empty() && field.find_first_not_of('-') == std::string_view::npos;
}

}  // namespace

std::vector<std::string> header_titles(std::string_view line, Separator separator) {
  if (const std::size_t start = line.find_first_not_of(" \t#%!"); start != std::string::npos) {
    const bool commented = line.substr(0, start).find_first_of("#%!") != std::string::npos;
    line.remove_prefix(commented ? start : line.find_first_not_of(' '));
  }
  std::string text = without_units(without_comment(line));
  if (line.starts_with("[1]=")) std::ranges::replace(text, '=', ' ');
  FieldSplitter splitter;
  const Fields& fields = splitter.split(text, separator);
  return {fields.begin(), fields.end()};
}

Header best_header(const ColumnFinder& finder, std::span<const Line> lines, Separator separator,
                   std::size_t width) {
  constexpr std::size_t searched_lines = 50;
  Header best;
  for (const Line& line : lines.last(std::min(lines.size(), searched_lines))) {
    if (time_in(without_units(line.text))) continue;  // but "x, E(t=1)" is a header
    Header header = as_header(finder, line, separator, width);
    if (header.score >= std::max<std::size_t>(best.score, 1)) best = std::move(header);
  }
  return best;
}

bool is_first_row(const ColumnFinder& finder, const Fields& fields, const Header& header,
                  std::size_t required) {
  const auto is_text = [](std::string_view f) { return !f.empty() && !NumberReader().read(f, 0); };
  const std::size_t texts = std::ranges::count_if(fields, is_text);
  const std::size_t filled = fields.size() - std::ranges::count(fields, "");
  const bool mostly_numbers = filled > 1 && 2 * texts < filled;
  if (header.matches >= std::max<std::size_t>(required, 1)) {
    return mostly_numbers || fields.size() >= filled_width(header.titles);
  }
  if (finder.needs_header()) {
    return mostly_numbers && texts == static_cast<std::size_t>(std::ranges::count(fields, "-"));
  }
  return mostly_numbers || (filled > 1 && !is_text(fields[0]) && fields.size() <= finder.listed());
}

void title_rates(std::vector<std::string>& titles, const Fields& first_row) {
  const std::size_t values = first_row.size() - std::ranges::count_if(first_row, is_dash);
  if (values == first_row.size()) return;
  // Its "n cells" stands over the cycle and the cells, or over the cells alone.
  if (titles.size() == values + 1 && titles.size() > 1 && titles[0] == "n" &&
      titles[1] == "cells" && rates_among(titles).empty()) {
    titles.erase(titles.begin());
  }
  if (titles.size() != values) return;
  for (std::size_t i = 0; i < first_row.size(); ++i) {
    if (is_dash(first_row[i])) titles.emplace(titles.begin() + std::ptrdiff_t(i), "rate");
  }
}

void pad_rates(const std::vector<std::string>& titles, Fields& first_row) {
  const std::vector<std::ptrdiff_t> rates = rates_among(titles);
  if (first_row.size() + rates.size() != filled_width(titles)) return;
  for (const std::ptrdiff_t rate : rates) first_row.emplace(first_row.begin() + rate);
}

}  // namespace radverify
