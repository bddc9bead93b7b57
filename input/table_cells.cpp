#include "input/table_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "radverify/errors.hpp"
#include "radverify/problem.hpp"

namespace radverify {
namespace {

std::string name_of_input(std::size_t index) {
  return fmt::format("[{}]", index + 1);
}

}  // namespace

CellCollector::CellCollector(const TableRequest& request, ColumnPlan plan, std::size_t width,
                             Table& table)
    : request_(request), plan_(std::move(plan)), table_(table) {
  const auto add = [&](const std::string& name, std::size_t index, bool required) {
    if (index >= width) {
      throw InputError(
          fmt::format("{}: there is no column {} for {}", table_.source, index + 1, name));
    }
    if (std::ranges::count(columns_, name, &Column::name) == 0) {
      columns_.push_back({name, index, required});
    }
  };
  for (const auto& [name, index] : plan_.indices) {
    const std::string first_of_kind = name.substr(0, name.find('#'));
    add(name, index, std::ranges::count(request.required, first_of_kind) > 0);
  }
  for (const auto& [name, formula] : plan_.formulas) {
    for (const std::size_t index : formula.inputs()) add(name_of_input(index), index, true);
  }
}

void CellCollector::fail(int line, std::string_view message) const {
  throw InputError(fmt::format("{}: {}", table_.place_of_line(line), message));
}

std::size_t CellCollector::numbers_among(const Fields& fields) const {
  return std::ranges::count_if(columns_, [&](const Column& column) {
    return column.index < fields.size() && NumberReader().read(fields[column.index], 0);
  });
}

void CellCollector::add_row(int line, const Fields& fields) {
  for (Column& column : columns_) {
    column.values.push_back(read_cell(line, column, fields[column.index]));
  }
  table_.lines.push_back(line);
}

double CellCollector::read_cell(int line, Column& column, std::string_view field) {
  if (field.empty() || (field == "-" && request_.keep_gaps)) {
    if (column.gaps++ == 0) column.first_gap = line;
    return std::numeric_limits<double>::quiet_NaN();
  }
  const std::optional<double> value = numbers_.read(field, line);
  if (column.name == "t" && (value == steady_time || field == "steady")) return steady_time;
  if (!value || !(std::isfinite(*value) || request_.keep_non_finite)) {
    fail(line, fmt::format("'{:.40}' in column {} is not a {}number", field, column.name,
                           value ? "finite " : ""));
  }
  column.precision.count(field);
  return *value;
}

void CellCollector::add_arrays(const std::vector<ArrayColumn>& arrays) {
  const ArrayColumn* first = nullptr;
  for (const Column& column : columns_) {
    const ArrayColumn& array = arrays[column.index];
    const auto refuse = [&](const std::string& why) {
      throw InputError(fmt::format("{}: '{}' {}", table_.source, array.title, why));
    };
    if (!array.fault.empty()) refuse(array.fault);
    if (array.values.empty()) refuse("is empty");
    if (array.scalar && column.name == "t") continue;
    if (first == nullptr) first = &array;
    if (array.values.size() == first->values.size()) continue;
    refuse(fmt::format("has length {}, and '{}' has length {}", array.values.size(), first->title,
                       first->values.size()));
  }
  table_.lines.resize(first != nullptr ? first->values.size() : 1);
  std::iota(table_.lines.begin(), table_.lines.end(), 0);
  for (Column& column : columns_) take_array(column, arrays[column.index]);
}

void CellCollector::take_array(Column& column, const ArrayColumn& array) {
  const bool time = column.name == "t";
  const auto bad = std::ranges::find_if(array.values, [time](double value) {
    return !std::isfinite(value) && !(time && value == steady_time);
  });
  if (bad != array.values.end() && !request_.keep_non_finite) {
    fail(static_cast<int>(bad - array.values.begin()),
         fmt::format("{} in '{}' is not a finite number", *bad, array.title));
  }
  column.values = array.values;
  column.values.resize(table_.rows(), array.values.front());
  column.precision = precision_of_type(array.bits);
}

void CellCollector::add_formula(const std::string& name, const ColumnFormula& formula) {
  std::vector<const Column*> inputs;
  Precision coarsest{.digits = full_digits};
  for (const std::size_t index : formula.inputs()) {
    inputs.push_back(&*std::ranges::find(columns_, name_of_input(index), &Column::name));
    const Precision& precision = inputs.back()->precision;
    if (!precision.exact() && (coarsest.exact() || precision.digits < coarsest.digits)) {
      coarsest = precision;
    }
  }
  std::vector<double> at(inputs.size());
  for (std::size_t row = 0; row < table_.rows(); ++row) {
    std::ranges::transform(inputs, at.begin(), [row](const Column* c) { return c->values[row]; });
    const double value = formula(at);
    if (!std::isfinite(value) && !request_.keep_non_finite) {
      fail(table_.lines[row], fmt::format("{} = {} is not a finite number", name, formula.text()));
    }
    table_.columns[name].push_back(value);
    if (coarsest.exact()) continue;
    double rounding = 0;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      const double input = std::exchange(at[i], at[i] + inputs[i]->precision.rounding(at[i]));
      rounding += std::fmax(std::abs(formula(at) - value), 0);
      at[i] = input;
    }
    table_.rounding[name].push_back(rounding);
  }
  table_.precision[name] = coarsest;
}

void CellCollector::finish() {
  numbers_.require_one_meaning(table_.source);
  std::erase_if(columns_, [&](const Column& c) { return c.gaps == table_.rows() && !c.required; });
  for (Column& column : columns_) {
    if (column.gaps > 0 && (column.required || !request_.keep_gaps)) {
      fail(column.first_gap, fmt::format("the cell of column {} is empty", column.name));
    }
    column.precision.inspect(column.values);
  }
  for (const auto& [name, formula] : plan_.formulas) add_formula(name, formula);
  for (Column& column : columns_) {
    if (!plan_.indices.contains(column.name)) continue;
    if (!column.precision.exact()) {
      std::vector<double>& rounding = table_.rounding[column.name];
      rounding.reserve(column.values.size());
      for (const double value : column.values) rounding.push_back(column.precision.rounding(value));
    }
    table_.precision[column.name] = column.precision;
    table_.columns[column.name] = std::move(column.values);
  }
}

}  // namespace radverify
