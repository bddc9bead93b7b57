// From files to runs: many codes write one file for each time.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>
#include <map>
#include <utility>

#include "convergence/errors/field_data.hpp"
#include "convergence/runs/parallel.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

std::string listed_times(const std::vector<double>& times) {
  constexpr std::size_t most_listed = 8;
  if (times.size() <= most_listed) return fmt::format("{}", fmt::join(times, ", "));
  return fmt::format("{}, {}, ..., {}", times[0], times[1], times.back());
}

void add_file(FieldData& run, FieldData file) {
  if (file.slices.empty() && !file.history) return;
  if (!run.slices.empty() && file.fields != run.fields) {
    throw InputError(
        fmt::format("{} differs in its fields from the other times of its run", file.source));
  }
  run.fields = file.fields;
  run.history = std::move(file.history);
  run.precision.merge(file.precision);
  std::ranges::move(file.slices, std::back_inserter(run.slices));
  for (std::string& note : file.notes) {
    note.replace(0, file.source.size(), run.source);
    if (std::ranges::count(run.notes, note) == 0) run.notes.push_back(note);
  }
}

}  // namespace

FieldData join_files(std::vector<FieldFile> files, const Problem& problem) {
  FieldData run{.source = files.front().data.source};
  if (files.size() > 1) run.source += fmt::format(" and {} more", files.size() - 1);
  std::vector<double> other_times;
  std::string other_place;
  for (FieldFile& file : files) {
    if (other_times.empty()) other_place = file.other_time_place;
    std::ranges::copy(file.other_times, std::back_inserter(other_times));
    add_file(run, std::move(file.data));
  }
  if (run.history) return run;
  std::ranges::sort(run.slices, {}, &TimeSlice::time);
  const auto twice = std::ranges::adjacent_find(run.slices, {}, &TimeSlice::time);
  if (twice != run.slices.end()) {
    throw InputError(fmt::format("{}: two of these files hold t = {} on the same number of rows",
                                 run.source, twice->time));
  }
  const bool complete = run.slices.size() == problem.times.size();
  // A run that stopped early, or stepped past its time, must not pass on the times that are left.
  if (!complete && !other_times.empty()) {
    throw InputError(fmt::format(
        "{}: t = {} is not a time of {}, which has {}; name other times with --times{}",
        other_place, other_times.front(), problem.name, listed_times(problem.times),
        files.front().time_from_header ? ", or overrule the file with --columns 't=(TIME)'" : ""));
  }
  if (!complete) {
    run.notes.push_back(fmt::format("{} holds only t = {}, of the times {}.", run.source,
                                    listed_times(run.times()), listed_times(problem.times)));
  } else if (!other_times.empty()) {
    std::ranges::sort(other_times);
    run.notes.push_back(fmt::format("{}: t = {} is not scored; --times names the times that are.",
                                    run.source, listed_times(other_times)));
  }
  return run;
}

FieldData read_field_data(const std::string& path, const Problem& problem, const FileFormat& format,
                          bool as_reference) {
  std::vector<FieldFile> files;
  files.push_back(read_field_file(path, problem, format, as_reference));
  return join_files(std::move(files), problem);
}

std::vector<FieldData> read_runs(const std::vector<std::string>& paths, const Problem& problem,
                                 const FileFormat& format) {
  std::vector<FieldFile> files(paths.size());
  run_tasks(std::vector<double>(files.size(), 1), [&](std::size_t i, const ShareDone&) {
    files[i] = read_field_file(paths[i], problem, format);
  });
  const bool by_time = std::ranges::any_of(files, [&](const FieldFile& file) {
    return file.data.times() != files.front().data.times() ||
           file.other_times != files.front().other_times;
  });
  std::vector<std::vector<FieldFile>> groups;
  for (FieldFile& file : files) {
    const auto same_run = [&](const std::vector<FieldFile>& group) {
      return by_time && !file.data.history && group.front().rows == file.rows;
    };
    const auto group = std::ranges::find_if(groups, same_run);
    (group == groups.end() ? groups.emplace_back() : *group).push_back(std::move(file));
  }
  std::vector<FieldData> runs;
  runs.reserve(groups.size());
  for (std::vector<FieldFile>& group : groups)
    runs.push_back(join_files(std::move(group), problem));
  share_box_ends(runs);
  return runs;
}

void share_box_ends(std::vector<FieldData>& runs) {
  std::map<double, std::vector<BoxCells*>> by_time;
  for (FieldData& run : runs) {
    for (const TimeSlice& slice : run.slices) by_time[slice.time].push_back(slice.box.get());
  }
  for (const auto& [time, meshes] : by_time) share_ends(meshes);
}

}  // namespace radverify
