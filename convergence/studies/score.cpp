#include "convergence/studies/score.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "convergence/errors/coverage.hpp"
#include "convergence/runs/process.hpp"
#include "input/table.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// The errors in the file's fields at one time.
std::vector<FieldError> score_slice(const FieldData& file, std::size_t time, const Problem& problem,
                                    const Reference& reference) {
  const TimeSlice& slice = file.slices[time];
  std::vector<FieldError> errors;
  const auto measure = [&](const Yardstick& yardstick, const std::vector<Sample>& values) {
    for (const Field field : file.fields) {
      if (yardstick.has(field)) errors.push_back(yardstick.error(file.source, values, field));
    }
  };
  if (reference.points.empty()) {
    const Profile& truth = reference.solution.profiles[time];
    measure({problem, reference, time, slice.nodes,
             slice.edges.empty() ? truth.sample(slice.nodes.x) : cell_averages(truth, slice.edges)},
            slice.values);
  } else {
    const Profile lines = interpolated(slice);
    const Yardstick yardstick(problem, reference, time, lines);
    measure(yardstick, lines.sample(yardstick.points()));
  }
  return errors;
}

/// Rows on both ends of the domain are a mesh's nodes, which outnumber its cells by one.
int count_cells(const TimeSlice& slice) {
  const std::vector<double>& x = slice.nodes.x;
  const double slack = 0.01 * (slice.right - slice.left) / static_cast<double>(x.size());
  const bool nodes = x.front() - slice.left <= slack && slice.right - x.back() <= slack;
  std::size_t repeats = 0;
  for (std::size_t i = 1; i < x.size(); ++i) repeats += x[i] == x[i - 1] ? 1 : 0;
  return std::max(1, static_cast<int>(repeats > 0 ? repeats + 1 : x.size() - (nodes ? 1 : 0)));
}

void require_one_series(const std::vector<FieldData>& files, const std::vector<int>& cells) {
  if (!cells.empty() && cells.size() != files.size()) {
    throw InputError(
        fmt::format("--cells needs one number for each of the {} files", files.size()));
  }
  for (const FieldData& file : files) {
    if (file.times() == files.front().times() && file.fields == files.front().fields) continue;
    throw InputError(fmt::format("{} and {} differ in their times or fields, so they give no order",
                                 files.front().source, file.source));
  }
}

}  // namespace

bool Score::passed() const {
  return (!refinement || radverify::passed(refinement->verdict())) &&
         (!bound || radverify::passed(bound->verdict));
}

Score score(const Case& study_case, const std::vector<FieldData>& files,
            const ScoreSettings& settings, const ShareDone& progress) {
  require_one_series(files, settings.cells);
  const std::string model = settings.model.empty() ? "" : find_model(settings.model).name;
  ReferenceChoice choice = settings.reference;
  if (choice.name.empty() && !study_case.exact) choice.name = model;
  Score result{.problem = study_case.problem};
  result.problem.times = files.front().times();
  // Well below the smallest error, so that the reference cannot bend an order.
  choice.needed_tolerance = [&](const Reference& reference) {
    double smallest = 1;
    for (const FieldData& file : files) {
      for (std::size_t time = 0; time < file.slices.size(); ++time) {
        smallest = std::fmin(smallest,
                             score_slice(file, time, result.problem, reference).front().relative());
      }
    }
    return std::max(smallest / 20, 1e-11);
  };
  result.reference = plan_reference(study_case, choice, model).make(result.problem.times, progress);
  std::vector<MeasuredLevel> levels;
  for (const FieldData& file : files) {
    const TimeSlice& last = file.slices.back();
    const int cells = settings.cells.empty() ? count_cells(last) : settings.cells[levels.size()];
    MeasuredLevel& level =
        levels.emplace_back(MeasuredLevel{(last.right - last.left) / cells, cells});
    result.notes.insert(result.notes.end(), file.notes.begin(), file.notes.end());
    for (std::size_t time = 0; time < file.slices.size(); ++time) {
      const std::string note =
          check_coverage(file, time, result.problem, result.reference, settings.partial);
      if (!note.empty()) result.notes.push_back(note);
      std::ranges::move(score_slice(file, time, result.problem, result.reference),
                        std::back_inserter(level.errors));
    }
    result.errors.insert(result.errors.end(), level.errors.begin(), level.errors.end());
  }
  if (std::ranges::any_of(result.errors,
                          [](const FieldError& e) { return std::isnan(e.difference.error.l1); })) {
    throw SolverError(
        fmt::format("the errors against {} are not finite", result.reference.info.name));
  }
  if (settings.max_error) {
    result.bound = judge_bound(std::ranges::min_element(levels, {}, &MeasuredLevel::h)->errors,
                               settings.criteria, *settings.max_error);
  }
  if (files.size() > 1) {
    result.refinement =
        Refinement{.subject = result.problem.name,
                   .model = model.empty() ? "external" : model,
                   .against = result.reference.info.name,
                   .studies = judge_levels(result.problem, levels, settings.criteria)};
    if (choice.name.empty() && !study_case.exact && !result.passed()) {
      result.notes.emplace_back(
          "A closure does not converge to transport. To verify a code that "
          "solves one, name that model.");
    }
  }
  return result;
}

FieldData run_program_on(const Program& program, const Problem& problem, int cells) {
  const TemporaryFolder folder;
  const std::string output = folder.file(fmt::format("{}-cells.csv", cells));
  Problem at_end = problem;
  at_end.times = {problem.times.back()};
  run_process(program.arguments(cells, at_end.times.back(), output), program.folder,
              program.time_limit);
  try {
    FieldData data = read_field_data(output, at_end, program.format);
    data.source = fmt::format("the output on {} cells", cells);
    for (std::string& note : data.notes) note.replace(0, output.size(), data.source);
    return data;
  } catch (const InputError& error) {
    throw SolverError(fmt::format("the output of `{}` cannot be used: {}", program.command.front(),
                                  error.what()));
  }
}

Refinement judge_table(const std::string& path, const std::string& columns,
                       const OrderCriteria& criteria) {
  const Table table = read_table(path, {{"error"}, {"h", "cells"}, columns, true});
  const std::vector<double>* h = table.find("h");
  const std::vector<double>* cells = table.find("cells");
  if (h == nullptr && cells == nullptr) {
    throw InputError(table.source + " needs a column h or cells; --columns names others");
  }
  std::vector<Level> levels;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double count = cells != nullptr ? (*cells)[row] : 0;
    if (cells != nullptr && !(count >= 1 && count <= 2e9 && count == std::floor(count))) {
      throw InputError(fmt::format("{}: cells must be a positive whole number, not {}",
                                   table.place(row), count));
    }
    levels.push_back({h != nullptr ? (*h)[row] : 1 / count, (*table.find("error"))[row],
                      static_cast<int>(count)});
  }
  try {
    const Study study{
        {}, {}, criteria.expected, judge_orders(levels, criteria), criteria.round_off};
    return {.model = table.source, .studies = {study}};
  } catch (const InputError& error) {
    throw InputError(table.source + ": " + error.what());
  }
}

}  // namespace radverify
