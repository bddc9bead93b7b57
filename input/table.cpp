#include "input/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <compare>
#include <numeric>
#include <utility>

#include "input/table_layouts.hpp"
#include "input/table_lines.hpp"
#include "input/text.hpp"

namespace radverify {
namespace {

TableText plain_text(std::string_view source, std::string text) {
  TableText file{std::string(source), std::move(text)};
  to_plain_characters(file.text);
  unfold_tecplot(file);
  return file;
}

}  // namespace

std::string repeat_of(const std::string& name, std::size_t index) {
  return index == 0 ? name : fmt::format("{}#{}", name, index + 1);
}

double Table::rounding_at(std::string_view name, std::size_t row) const {
  const auto found = rounding.find(name);
  return found == rounding.end() ? 0 : found->second[row];
}

const std::vector<double>* Table::find(std::string_view name) const {
  const auto found = columns.find(name);
  return found == columns.end() ? nullptr : &found->second;
}

std::string Table::place_of_line(int line) const {
  return of_arrays ? fmt::format("{}[{}]", source, line) : fmt::format("{}:{}", source, line);
}

void Table::sort_by(const std::vector<std::string>& names) {
  std::vector<const std::vector<double>*> keys;
  for (const std::string& name : names) {
    if (const std::vector<double>* column = find(name)) keys.push_back(column);
  }
  const auto before = [&](std::size_t a, std::size_t b) {
    for (const std::vector<double>* key : keys) {
      const auto order = std::weak_order((*key)[a], (*key)[b]);  // a total order, with NaN too
      if (std::is_neq(order)) return std::is_lt(order);
    }
    return false;
  };
  std::vector<std::size_t> order(rows());
  std::iota(order.begin(), order.end(), 0);
  if (std::ranges::is_sorted(order, before)) return;
  std::ranges::stable_sort(order, before);
  const auto permute = [&](auto& values) {
    const auto old = values;
    std::ranges::transform(order, values.begin(), [&](std::size_t row) { return old[row]; });
  };
  for (auto& [name, values] : columns) permute(values);
  for (auto& [name, values] : rounding) permute(values);
  permute(lines);
}

TableText read_table_text(const std::string& path, const HeldTables& held) {
  if (held.contains(path)) return {.source = path, .arrays = held.at(path)};
  TableText file = plain_text(path, read_text(path, max_table_bytes));
  look_up_pluto_header(file);
  return file;
}

Table parse_table(std::string bytes, std::string_view source, const TableRequest& request) {
  return parse_table(plain_text(source, decode_text(std::move(bytes), source)), request);
}

Table read_table(const std::string& path, const TableRequest& request) {
  return parse_table(read_table_text(path), request);
}

}  // namespace radverify
