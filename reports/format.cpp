#include "reports/format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "input/text.hpp"

namespace radverify {
namespace {

/// The length of the character that starts `text`, or 0 if it is not one that may be shown.
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const unsigned lead = byte(0);
  if (lead < 0x80) return (lead >= ' ' && lead != 0x7f) || lead == '\n' || lead == '\t' ? 1 : 0;
  const std::size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (lead < 0xc2 || lead > 0xf4 || text.size() < length) return 0;
  unsigned code = lead & (0x7fU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xc0) != 0x80) return 0;
    code = code << 6 | (byte(i) & 0x3f);
  }
  const unsigned least = length == 2 ? 0xa0 : length == 3 ? 0x800 : 0x10000;
  const bool reserved = (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff;
  return code >= least && code <= 0x10ffff && !reserved ? length : 0;
}

}  // namespace

std::string scientific(double value) {
  return std::isnan(value) ? "-" : fmt::format("{:.2e}", value);
}

std::string decimals(double value, int count) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}f}", value, count);
}

std::string significant(double value, int digits) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}g}", value, digits);
}

std::string percent(double share) {
  return std::isnan(share) ? "-" : significant(100 * share, std::abs(share) < 9.99 ? 3 : 5) + "%";
}

std::string csv_number(double value) {
  return std::isnan(value) ? "" : fmt::format("{}", value);
}

std::string csv_text(std::string_view text) {
  const bool formula =
      text.size() > 1 && text.find_first_of("=+-@\t\r") == 0 && !parse_number(text);
  std::string cell = (formula ? "'" : "") + std::string(text);
  if (cell.find_first_of(",\"\r\n") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char letter : cell) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    if (text.front() != '\r') result += length > 0 ? text.substr(0, length) : "\xef\xbf\xbd";
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

bool is_numeric(const TextTable& grid, std::size_t column) {
  return std::ranges::all_of(grid.rows, [column](const std::vector<Cell>& row) {
    const std::string& text = row.at(column).text;
    return text.empty() || text.find_first_of("-+0123456789") == 0;
  });
}

}  // namespace radverify
