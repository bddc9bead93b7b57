#include "convergence/errors/time_slice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "convergence/errors/file_mesh.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

using NamedColumns = decltype(Table::columns);

std::vector<Sample> fields_at(const NamedColumns& columns, const std::vector<std::size_t>& rows,
                              double absent) {
  std::vector<Sample> samples(rows.size(), Sample{absent, absent, absent});
  for (const auto& [name, member] : {std::pair{"E", &Sample::energy}, std::pair{"F", &Sample::flux},
                                     std::pair{"T", &Sample::temperature}}) {
    const auto column = columns.find(name);
    if (column == columns.end()) continue;
    for (std::size_t i = 0; i < rows.size(); ++i) samples[i].*member = column->second[rows[i]];
  }
  return samples;
}

bool has_edges(const Table& table) {
  return table.find("x_left") != nullptr && table.find("x_right") != nullptr;
}

std::vector<double> rounding_of_positions(const Table& table,
                                          const std::vector<std::size_t>& rows) {
  std::vector<double> rounding(rows.size());
  std::ranges::transform(rows, rounding.begin(), [&, edges = has_edges(table)](std::size_t row) {
    return edges ? std::max(table.rounding_at("x_left", row), table.rounding_at("x_right", row))
                 : table.rounding_at("x", row);
  });
  if (std::ranges::max(rounding) == 0) return {};
  return rounding;
}

/// An x may stand twice for the two sides of a cell edge. The first x has only one side.
void refuse_repeats(const Table& table, const std::vector<std::size_t>& rows) {
  const std::vector<double>& x = *table.find("x");
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (x[rows[i]] != x[rows[i - 1]] || (i > 1 && x[rows[i]] != x[rows[i - 2]])) continue;
    throw InputError(
        fmt::format("{}: x = {} stands {} {} too; a file holds one run, "
                    "several times need a column t, and more dimensions need --normal or --centre",
                    table.place(rows[i]), x[rows[i]], table.of_arrays ? "at index" : "on line",
                    table.lines[rows[i - 1]]));
  }
}

/// Points cover half a spacing beyond the last, or up to an end of the domain within one spacing.
void weigh_points(TimeSlice& slice, std::vector<double> x, const Problem& problem) {
  const auto reach = [&](double last, double next, double end) {
    const double spacing = last - next;
    return std::abs(end - last) <= 1.01 * std::abs(spacing) ? end : last + spacing / 2;
  };
  const std::size_t inner = x.size() > 1 ? 1 : 0;
  slice.left = reach(x.front(), x[inner], problem.x_left);
  slice.right = reach(x.back(), x[x.size() - 1 - inner], problem.x_right);
  slice.nodes = nodes_at(std::move(x), slice.left, slice.right, problem.geometry);
}

std::vector<double> edges_from_columns(const Table& table, const std::vector<std::size_t>& rows) {
  const std::vector<double>& left = *table.find("x_left");
  const std::vector<double>& right = *table.find("x_right");
  std::vector<double> edges{left[rows.front()]};
  for (const std::size_t row : rows) {
    const double width = right[row] - left[row];
    if (!(width > 0 && std::abs(left[row] - edges.back()) <= 0.01 * width)) {
      throw InputError(fmt::format("{}: the cell from {} to {} does not follow one that ends at {}",
                                   table.place(row), left[row], right[row], edges.back()));
    }
    edges.push_back(right[row]);
  }
  return edges;
}

void weigh_cells(TimeSlice& slice, std::vector<double> x, const Table& table,
                 const std::vector<std::size_t>& rows, const Problem& problem) {
  slice.edges = has_edges(table) ? edges_from_columns(table, rows) : edges_from_centres(x, problem);
  const double slack = 2 * position_slack(problem) + table.rounding_at("x_left", rows.front()) +
                       table.rounding_at("x_right", rows.back());
  if (slice.edges.empty() || slice.edges.front() < problem.x_left - slack ||
      slice.edges.back() > problem.x_right + slack) {
    throw InputError(
        fmt::format("{}: cell averages need cells that lie in [{}, {}], and these x "
                    "are not their centres; give columns x_left and x_right",
                    table.source, problem.x_left, problem.x_right));
  }
  slice.left = slice.edges.front() = std::max(slice.edges.front(), problem.x_left);
  slice.right = slice.edges.back() = std::min(slice.edges.back(), problem.x_right);
  for (std::size_t i = 0; i < x.size(); ++i) {
    slice.nodes.weights.push_back(
        volume_between(problem.geometry, slice.edges[i], slice.edges[i + 1]));
  }
  slice.nodes.x = std::move(x);
}

}  // namespace

std::vector<Sample> samples_in(const Table& table, const std::vector<std::size_t>& rows) {
  return fields_at(table.columns, rows, Sample::unknown);
}

std::vector<Sample> rounding_in(const Table& table, const std::vector<std::size_t>& rows) {
  const auto rounded = [&](Field field) { return table.rounding.contains(name_of(field)); };
  if (std::ranges::none_of(all_fields, rounded)) return {};
  return fields_at(table.rounding, rows, 0);
}

TimeSlice make_slice(const Table& table, const std::vector<std::size_t>& rows,
                     const Problem& problem, bool averages) {
  refuse_repeats(table, rows);
  TimeSlice slice{.time = table.find("t")->at(rows.front()),
                  .values = samples_in(table, rows),
                  .rounding = rounding_in(table, rows),
                  .position_rounding = rounding_of_positions(table, rows),
                  .geometry = problem.geometry};
  std::vector<double> x(rows.size());
  std::ranges::transform(rows, x.begin(), [&, &positions = *table.find("x")](std::size_t row) {
    return std::clamp(positions[row], problem.x_left, problem.x_right);
  });
  if (averages) {
    weigh_cells(slice, std::move(x), table, rows, problem);
  } else {
    weigh_points(slice, std::move(x), problem);
  }
  return slice;
}

Profile interpolated(const TimeSlice& slice) {
  const auto sample = [data = std::make_shared<TimeSlice>(slice)](std::span<const double> points) {
    const std::vector<double>& x = data->nodes.x;
    std::vector<Sample> samples(points.size());
    std::ranges::transform(points, samples.begin(), [&](double point) -> Sample {
      const std::size_t above = std::ranges::lower_bound(x, point) - x.begin();
      if (x.size() == 1 || (above < x.size() && x[above] == point)) {
        return data->values[std::min(above, x.size() - 1)];
      }
      const std::size_t i = std::clamp<std::size_t>(above, 1, x.size() - 1);
      const double share = (point - x[i - 1]) / (x[i] - x[i - 1]);
      const auto between = [&](double Sample::* field) {
        return (1 - share) * (data->values[i - 1].*field) + share * (data->values[i].*field);
      };
      return {between(&Sample::energy), between(&Sample::flux), between(&Sample::temperature)};
    });
    return samples;
  };
  return {slice.time, {slice.left, slice.right}, 1, sample, slice.geometry};
}

}  // namespace radverify
