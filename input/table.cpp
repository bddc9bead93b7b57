#include "input/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <compare>
#include <numeric>

namespace radverify {

const std::vector<double>* Table::find(std::string_view name) const {
  const auto found = columns.find(name);
  return found == columns.end() ? nullptr : &found->second;
}

std::string Table::place(std::size_t row) const {
  return fmt::format("{}:{}", source, lines.at(row));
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
  permute(lines);
}

}  // namespace radverify
