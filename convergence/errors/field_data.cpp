#include "convergence/errors/field_data.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "input/table.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// Numbers printed with six digits agree to this, relative to their size.
constexpr double printed_accuracy = 1e-5;

/// Replaces each time in the table by the problem's own.
void match_times(Table& table, const Problem& problem) {
  if (table.find("t") == nullptr) {
    if (problem.times.size() > 1) {
      throw InputError(fmt::format(
          "{} has no column t, and {} has the times {}; say which one it holds with --times",
          table.source, problem.name, fmt::join(problem.times, ", ")));
    }
    table.columns["t"].assign(table.rows(), problem.times.front());
  }
  std::vector<double>& times = table.columns["t"];
  for (std::size_t row = 0; row < times.size(); ++row) {
    const auto distance = [&](double time) { return std::abs(time - times[row]); };
    const double nearest = std::ranges::min(problem.times, {}, distance);
    if (!(distance(nearest) <= printed_accuracy * nearest)) {
      throw InputError(
          fmt::format("{}: t = {} is not a time of {}, which has {}; name other times "
                      "with --times",
                      table.place(row), times[row], problem.name, fmt::join(problem.times, ", ")));
    }
    times[row] = nearest;
  }
}

double position_slack(const Problem& problem) {
  return std::min(printed_accuracy * std::max(std::abs(problem.x_left), std::abs(problem.x_right)),
                  1e-3 * (problem.x_right - problem.x_left));
}

/// An x may stand twice for the two sides of a cell edge. The first x has only one side.
void refuse_repeats(const Table& table, const std::vector<std::size_t>& rows) {
  const std::vector<double>& x = *table.find("x");
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (x[rows[i]] != x[rows[i - 1]] || (i > 1 && x[rows[i]] != x[rows[i - 2]])) continue;
    throw InputError(
        fmt::format("{}: x = {} stands on line {} too; a file holds one run, and "
                    "several times need a column t",
                    table.place(rows[i]), x[rows[i]], table.lines[rows[i - 1]]));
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
  slice.nodes = nodes_at(std::move(x), slice.left, slice.right);
}

/// The edges of cells with these centres; empty if they cannot be told.
std::vector<double> edges_from_centres(const std::vector<double>& x, const Problem& problem) {
  const auto count = static_cast<double>(x.size());
  const double width = (x.back() - x.front()) / (count - 1);
  const double slack = std::min(position_slack(problem), width / 4);
  const auto snapped = [&](double edge, double end) {
    return std::abs(edge - end) <= 2 * slack ? end : edge;
  };
  const double left = snapped(x.front() - width / 2, problem.x_left);
  const double right = snapped(x.back() + width / 2, problem.x_right);
  std::vector<double> edges{left};
  for (std::size_t i = 0; i < x.size(); ++i) {
    edges.push_back(std::lerp(left, right, static_cast<double>(i + 1) / count));
    if (!(std::abs((edges[i] + edges[i + 1]) / 2 - x[i]) <= slack)) break;
    if (i + 1 == x.size()) return edges;
  }
  // Not uniform: each centre then gives the next edge, and the last must be the domain's end.
  edges = {problem.x_left};
  for (const double centre : x) {
    if (centre <= edges.back()) return {};
    edges.push_back(2 * centre - edges.back());
  }
  if (std::abs(edges.back() - problem.x_right) > 0.02 * (edges.back() - x.back())) return {};
  edges.back() = problem.x_right;
  return edges;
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
  const bool given = table.find("x_left") != nullptr && table.find("x_right") != nullptr;
  slice.edges = given ? edges_from_columns(table, rows) : edges_from_centres(x, problem);
  const double slack = 2 * position_slack(problem);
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
    slice.nodes.weights.push_back(slice.edges[i + 1] - slice.edges[i]);
  }
  slice.nodes.x = std::move(x);
}

TimeSlice make_slice(const Table& table, const std::vector<std::size_t>& rows,
                     const Problem& problem, bool averages) {
  refuse_repeats(table, rows);
  TimeSlice slice{.time = table.find("t")->at(rows.front())};
  const auto column = [&](const char* name) {
    return [values = table.find(name)](std::size_t row) {
      return values == nullptr ? Sample::unknown : (*values)[row];
    };
  };
  const auto position = column("x");
  const auto energy = column("E");
  const auto flux = column("F");
  const auto temperature = column("T");
  std::vector<double> x;
  x.reserve(rows.size());
  slice.values.reserve(rows.size());
  for (const std::size_t row : rows) {
    x.push_back(std::clamp(position(row), problem.x_left, problem.x_right));
    slice.values.push_back({energy(row), flux(row), temperature(row)});
  }
  if (averages) {
    weigh_cells(slice, std::move(x), table, rows, problem);
  } else {
    weigh_points(slice, std::move(x), problem);
  }
  return slice;
}

/// The rows that lie in the domain, a list for each time.
std::vector<std::vector<std::size_t>> rows_by_time(const Table& table, const Problem& problem,
                                                   bool partial) {
  const std::vector<double>& t = *table.find("t");
  const std::vector<double>& x = *table.find("x");
  const double slack = position_slack(problem);
  std::vector<std::vector<std::size_t>> groups;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (x[row] < problem.x_left - slack || x[row] > problem.x_right + slack) {
      if (partial) continue;
      throw InputError(
          fmt::format("{}: x = {} lies outside the domain [{}, {}] of {}; --partial "
                      "leaves such rows out",
                      table.place(row), x[row], problem.x_left, problem.x_right, problem.name));
    }
    if (groups.empty() || t[groups.back().front()] != t[row]) groups.emplace_back();
    groups.back().push_back(row);
  }
  if (groups.empty()) throw InputError(table.source + ": no row lies in the domain");
  return groups;
}

}  // namespace

std::vector<double> FieldData::times() const {
  std::vector<double> result(slices.size());
  std::ranges::transform(slices, result.begin(), &TimeSlice::time);
  return result;
}

FieldData read_field_data(const std::string& path, const Problem& problem, const FileFormat& format,
                          bool keep_gaps) {
  TableRequest request{{"x", "E"}, {"t", "F", "T"}, format.columns, false, keep_gaps};
  if (format.averages) request.optional.insert(request.optional.end(), {"x_left", "x_right"});
  Table table = read_table(path, request);
  match_times(table, problem);
  table.sort_by({"t", "x"});
  FieldData data{.source = table.source};
  std::size_t left_out = table.rows();
  for (const auto& rows : rows_by_time(table, problem, format.partial)) {
    data.slices.push_back(make_slice(table, rows, problem, format.averages));
    left_out -= rows.size();
  }
  const auto note = [&](const std::string& text) { data.notes.push_back(data.source + text); };
  for (const Field field : fields_of(problem)) {
    if (table.find(name_of(field)) != nullptr) {
      data.fields.push_back(field);
    } else {
      note(fmt::format(" has no column {0}, so {0} is not scored.", name_of(field)));
    }
  }
  if (left_out > 0) note(fmt::format(": {} rows outside the domain are left out.", left_out));
  if (table.find("T") != nullptr && !problem.material) {
    note(": its column T is left out, since the case has no material.");
  }
  if (data.slices.size() < problem.times.size()) {
    note(fmt::format(" holds only t = {}, of the times {}.", fmt::join(data.times(), ", "),
                     fmt::join(problem.times, ", ")));
  }
  return data;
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
  return {slice.time, {slice.left, slice.right}, 1, sample};
}

}  // namespace radverify
