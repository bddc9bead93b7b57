#include "convergence/errors/field_data.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>

#include "convergence/errors/file_mesh.hpp"
#include "radverify/errors.hpp"
#include "solver/common/steady.hpp"

namespace radverify {
namespace {

/// Positions or times that are shorter than the fields beside them, as 0.1875 is, are so because
/// they are exact.
bool short_by_nature(const Table& table, const char* name) {
  const Precision& own = table.precision.at(name);
  const Precision& field = table.precision.at(table.find("E") != nullptr ? "E" : "T");
  return !own.padded && own.digits < default_digits && (field.exact() || field.digits > own.digits);
}

std::vector<std::size_t> rows_from(std::size_t first, std::size_t end) {
  std::vector<std::size_t> rows(end - first);
  std::iota(rows.begin(), rows.end(), first);
  return rows;
}

/// The problem's own number for a time in a file.
std::optional<double> matching_time(double time, const Problem& problem) {
  const auto above = std::ranges::lower_bound(problem.times, time);
  const double nearest = std::ranges::min({*(above - (above == problem.times.end() ? 1 : 0)),
                                           *(above - (above == problem.times.begin() ? 0 : 1))},
                                          {}, [&](double each) { return std::abs(each - time); });
  if (std::abs(nearest - time) <= printed_accuracy * nearest) return nearest;
  return std::nullopt;
}

void match_times(Table& table, const Problem& problem) {
  if (table.find("t") == nullptr) {
    if (problem.times.size() > 1) {
      throw InputError(fmt::format(
          "{} has no column t, and {} has the times {:.200}; say which one it holds with --times",
          table.source, problem.name, fmt::to_string(fmt::join(problem.times, ", "))));
    }
    table.columns["t"].assign(table.rows(), problem.times.front());
  }
  if (asks_for_steady_state(problem) && table.rows() > 0) {
    const double last = std::ranges::max(table.columns["t"]);
    std::ranges::replace(table.columns["t"], last, steady_time);
    if (last != steady_time)
      table.notes.push_back(fmt::format("t = {} is taken for the steady state", last));
    return;
  }
  std::pair last{Sample::unknown, 0.0};
  for (double& time : table.columns["t"]) {
    if (time != last.first) last = {time, matching_time(time, problem).value_or(time)};
    time = last.second;
  }
}

/// Leaves the rounding of the positions in rows [first, end) only where it is real.
void restore_positions(Table& table, std::size_t first, std::size_t end, const Problem& problem) {
  for (const char* name : {"x", "x_left", "x_right"}) {
    if (!table.rounding.contains(name)) continue;
    const std::span x = std::span(table.columns[name]).subspan(first, end - first);
    const std::span rounding = std::span(table.rounding[name]).subspan(first, end - first);
    if (!restore_regular_mesh(x, rounding, problem) && short_by_nature(table, name)) {
      std::ranges::fill(rounding, 0);
    }
  }
}

/// Reads a table of profiles, one time after another.
class ProfileReader {
 public:
  ProfileReader(Table& table, const Problem& problem, const FileFormat& format, FieldFile& file)
      : table_(table), problem_(problem), format_(format), file_(file) {}

  void read() {
    match_times(table_, problem_);
    table_.sort_by(format_.dimensions() > 1 ? std::vector<std::string>{"t"}
                                            : std::vector<std::string>{"t", "x"});
    const std::vector<double>& t = *table_.find("t");
    for (std::size_t first = 0, end = 0; first < t.size(); first = end) {
      while (end < t.size() && t[end] == t[first]) ++end;
      if (first == 0) file_.rows = end;
      if (std::ranges::binary_search(problem_.times, t[first])) {
        read_time(first, end);
        continue;
      }
      if (file_.other_times.empty()) file_.other_time_place = place_of_time(first);
      file_.other_times.push_back(t[first]);
    }
    if (file_.data.slices.empty() && file_.other_times.empty()) {
      throw InputError(table_.source + ": no row lies in the domain");
    }
    file_.time_from_header = !table_.time_origin.empty();
    if (file_.time_from_header) table_.notes.push_back("t is from " + table_.time_origin);
    if (!ghosts_.empty()) table_.notes.push_back(ghosts_);
    if (left_out_ > 0) {
      table_.notes.push_back(fmt::format("{} rows outside the domain are left out", left_out_));
    }
  }

 private:
  [[nodiscard]] std::string place_of_time(std::size_t row) const {
    if (table_.time_origin.empty()) return table_.place(row);
    return fmt::format("{}, as {} says", table_.source, table_.time_origin);
  }

  void read_time(std::size_t first, std::size_t end) {
    if (format_.dimensions() > 1) {
      file_.data.slices.push_back(
          {.time = (*table_.find("t"))[first],
           .box = std::make_shared<BoxCells>(box_cells(table_, first, end, format_))});
      return;
    }
    restore_positions(table_, first, end, problem_);
    const std::vector<double>& x = *table_.find("x");
    const auto slack = [&](std::size_t row) {
      return position_slack(problem_) + table_.rounding_at("x", row);
    };
    std::size_t from = first;
    std::size_t to = end;
    while (from < to && x[from] < problem_.x_left - slack(from)) ++from;
    while (from < to && x[to - 1] > problem_.x_right + slack(to - 1)) --to;
    if (are_ghosts(std::span(x).subspan(first, end - first), from - first, end - to, problem_)) {
      ghosts_ = fmt::format("ghost rows are left out, {} on the left and {} on the right",
                            from - first, end - to);
    } else if (format_.partial || to - from == end - first) {
      left_out_ += (end - first) - (to - from);
    } else {
      const std::size_t row = from > first ? first : to;
      throw InputError(fmt::format(
          "{}: x = {} lies outside the domain [{}, {}] of {}; --partial leaves such rows out",
          table_.place(row), x[row], problem_.x_left, problem_.x_right, problem_.name));
    }
    if (from == to) return;
    file_.data.slices.push_back(
        make_slice(table_, rows_from(from, to), problem_, format_.averages));
  }

  Table& table_;
  const Problem& problem_;
  const FileFormat& format_;
  FieldFile& file_;
  std::string ghosts_;
  std::size_t left_out_ = 0;
};

History history_in(Table& table) {
  table.sort_by({"t"});
  const std::vector<std::size_t> rows = rows_from(0, table.rows());
  History history{*table.find("t"), samples_in(table, rows), rounding_in(table, rows)};
  if (history.times.front() < 0) throw InputError(table.place(0) + ": t is negative");
  if (history.times.back() == steady_time) {
    throw InputError(table.place(rows.back()) +
                     ": a history in t has no steady row; give a column x");
  }
  if (table.rounding.contains("t") && !short_by_nature(table, "t")) {
    history.time_rounding = table.rounding["t"];
  }
  if (const std::vector<double>* steps = table.find("dt")) {
    history.mean_step =
        std::reduce(steps->begin(), steps->end()) / static_cast<double>(rows.size());
  }
  return history;
}

/// A table of profiles, or else of a history.
Table parse_fields(const TableText& text, const Problem& problem, const FileFormat& format,
                   bool as_reference) {
  if (format.dimensions() > 1) return parse_table(text, box_request(problem, format));
  TableRequest request{{"x", "E"}, {"t", "F", "T"}, format.columns,
                       false,      as_reference,    {{"a", problem.a}, {"c", problem.c}}};
  if (problem.geometry == Geometry::sphere) request.aliases["x"] = "r";
  if (format.averages) request.optional.insert(request.optional.end(), {"x_left", "x_right"});
  try {
    return parse_table(text, request);
  } catch (const MissingColumn&) {
    if (as_reference) throw;
    request.required = {"t"};
    request.optional = {"E", "F", "T", "dt", "x"};
    std::optional<Table> table;
    try {
      table = parse_table(text, request);
    } catch (const MissingColumn&) {
      table.reset();  // it is neither, and the first message is the more useful
    }
    if (!table || table->find("x") != nullptr || !(table->find("E") || table->find("T"))) throw;
    return std::move(*table);
  }
}

}  // namespace

std::vector<double> FieldData::times() const {
  std::vector<double> result(slices.size());
  std::ranges::transform(slices, result.begin(), &TimeSlice::time);
  return result;
}

FieldFile read_field_file(const std::string& path, const Problem& problem, const FileFormat& format,
                          bool as_reference) {
  Table table = parse_fields(read_table_text(path, format.held), problem, format, as_reference);
  FieldFile file{{.source = table.source, .precision = table.precision}};
  FieldData& data = file.data;
  if (table.find("x") == nullptr) {
    data.history = history_in(table);
  } else {
    ProfileReader(table, problem, format, file).read();
  }
  const auto note = [&](const std::string& text) { data.notes.push_back(data.source + text); };
  if (!table.notes.empty()) note(fmt::format(": {}.", fmt::join(table.notes, "; ")));
  const auto components =
      std::span(flux_components).first(format.dimensions() > 1 ? format.dimensions() : 0);
  const auto has = [&](Field field) { return table.find(name_of(field)) != nullptr; };
  std::vector<Field> wanted = fields_of(problem);
  if (!format.box.empty())
    wanted.insert(wanted.erase(wanted.begin() + 1), components.begin(), components.end());
  for (const Field field : wanted) {
    if (field == Field::flux && !components.empty()) {
      if (std::ranges::all_of(components, has)) {
        data.fields.push_back(field);
      } else {
        note(" lacks a component of the flux, such as Fx or Fy, so F is not scored.");
      }
    } else if (has(field)) {
      data.fields.push_back(field);
    } else {
      note(fmt::format(" has no column {0}, so {0} is not scored.", name_of(field)));
    }
  }
  if (table.find("T") != nullptr && !problem.material) {
    note(": its column T is left out, since the case has no material.");
  }
  if (data.fields.empty()) throw InputError(data.source + " has no field that the case has");
  return file;
}

}  // namespace radverify
