#include "input/table_arrays.hpp"

#include <algorithm>
#include <utility>

#include "input/table_cells.hpp"

namespace radverify {

Table table_of_arrays(const TableText& held, const TableRequest& request) {
  const std::vector<ArrayColumn>& arrays = *held.arrays;
  std::vector<std::string> titles(arrays.size());
  std::ranges::transform(arrays, titles.begin(), &ArrayColumn::title);
  const ColumnFinder finder(request);
  ColumnPlan plan = finder.find(titles, held.source);
  Table table{.source = held.source, .of_arrays = true};
  if (std::string reading = finder.describe(plan, titles); !reading.empty()) {
    table.notes.push_back(std::move(reading));
  }
  for (const auto& [name, index] : plan.indices) {
    if (index < titles.size()) table.titles[name] = titles[index];
  }
  CellCollector cells(request, std::move(plan), titles.size(), table);
  cells.add_arrays(arrays);
  cells.finish();
  return table;
}

}  // namespace radverify
