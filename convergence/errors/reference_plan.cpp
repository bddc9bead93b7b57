#include "convergence/errors/reference_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "convergence/errors/field_data.hpp"
#include "convergence/errors/field_error.hpp"
#include "convergence/errors/mesh_ladder.hpp"
#include "convergence/errors/missed_data.hpp"
#include "convergence/runs/parallel.hpp"
#include "mms/manufactured.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

Problem at_times(Problem problem, const std::vector<double>& times) {
  problem.times = times;
  return problem;
}

Uncertainty uniform_uncertainty(double relative) {
  const FieldUncertainty each{relative, relative};
  return {each, each, each};
}

Profile exact_profile(const ManufacturedProblem& exact, double time) {
  const Problem& problem = exact.problem;
  Profile profile{.time = time, .edges = problem.breaks, .geometry = problem.geometry};
  profile.edges.insert(profile.edges.end(), {problem.x_left, problem.x_right});
  std::ranges::sort(profile.edges);
  std::vector<std::pair<Coefficient, double Sample::*>> parts{{exact.energy, &Sample::energy},
                                                              {exact.flux, &Sample::flux}};
  if (problem.material) parts.emplace_back(problem.manufactured->temperature, &Sample::temperature);
  profile.sample = [parts, time](std::span<const double> x) {
    std::vector<Sample> samples(x.size());
    std::vector<double> values(x.size());
    for (const auto& [coefficient, member] : parts) {
      coefficient.evaluate(x, time, {}, values);
      for (std::size_t i = 0; i < x.size(); ++i) samples[i].*member = values[i];
    }
    return samples;
  };
  return profile;
}

ReferencePlan plan_exact(const Case& study_case, const std::string& model) {
  if (!study_case.exact) throw InputError(study_case.source + " has no [exact] table");
  // With no model named, one that takes any smooth solution gives the formulas as they stand.
  const char* neutral = study_case.exact->intensity ? "transport" : "p1";
  const auto make = [exact = manufacture(study_case, model.empty() ? neutral : model)](
                        const std::vector<double>& times, const ShareDone&) {
    Reference reference{.info = {.name = "exact", .description = "the manufactured solution"}};
    for (const double time : times)
      reference.solution.profiles.push_back(exact_profile(exact, time));
    reference.uncertainty.assign(times.size(), uniform_uncertainty(0));
    return reference;
  };
  return {study_case.problem.times, make};
}

ReferencePlan plan_file(const Problem& problem, const ReferenceChoice& choice) {
  const FieldData data = read_field_data(choice.name, problem, choice.format, true);
  const auto make = [data, choice](const std::vector<double>& times, const ShareDone&) {
    Reference reference{.info = {.name = choice.name, .description = "a table from a file"}};
    for (const double time : times) {
      const auto slice = std::ranges::find(data.slices, time, &TimeSlice::time);
      if (slice == data.slices.end()) {
        throw InputError(fmt::format("the reference {} has no rows at t = {}", choice.name, time));
      }
      reference.solution.profiles.push_back(interpolated(*slice));
      reference.points.push_back(slice->nodes.x);
    }
    reference.uncertainty.assign(times.size(), uniform_uncertainty(choice.uncertainty));
    return reference;
  };
  return {data.times(), make, data.notes};
}

/// The model on finer and finer meshes, until it meets the tolerance or the limit on work.
Reference converged_model(const Problem& problem, const Model& model, const ReferenceChoice& choice,
                          const ShareDone& progress) {
  RunSettings settings;
  settings.solver.degree = 3;
  settings.solver.boundary_flux = choice.boundary_flux;
  Reference reference{.info = {.name = model.name, .description = "the model itself, converged"}};
  std::vector<Run> runs;
  int cells = std::max(problem.cells / 8, 8 * static_cast<int>(problem.breaks.size() + 1));
  const int first_cells = cells;
  for (;; cells *= 2) {
    const Problem split = with_lone_cells_split(problem, first_cells, cells / first_cells);
    runs.push_back(
        run_on_mesh(split, model, settings, cells, [&](double) { say_open_ended(progress); }));
    if (runs.size() < 3) continue;
    const auto profile = [&](int back, std::size_t time) -> const Profile& {
      return runs.rbegin()[back].solution.profiles[time];
    };
    reference.uncertainty.clear();
    for (std::size_t i = 0; i < problem.times.size(); ++i) {
      reference.uncertainty.push_back(mesh_uncertainty(profile(2, i), profile(1, i), profile(0, i),
                                                       problem.c,
                                                       runs.back().solution.diagnostics.unsettled));
    }
    reference.solution = runs.back().solution;
    const double tolerance =
        choice.tolerance.value_or(choice.needed_tolerance ? choice.needed_tolerance(reference)
                                                          : reference_settings().tolerance);
    reference.tolerance_met = uncertainty_of(reference) <= tolerance;
    if (reference.tolerance_met || !can_afford_finer(runs.rbegin()[1], runs.back())) break;
  }
  reference.detail = fmt::format("{} cells of degree {}", cells, settings.solver.degree);
  if (has_open_end(problem)) {
    reference.detail += fmt::format(", {} boundary flux", name_of(runs.back().boundary_flux));
  }
  return reference;
}

}  // namespace

BoundaryFlux flux_of_reference(const Case& study_case, const Model& model,
                               const ReferenceChoice& choice) {
  return boundary_flux_of(
      model, settings_for(study_case, {&model, 1}, {.boundary_flux = choice.boundary_flux}));
}

bool names_a_file(const std::string& name) {
  return name == "-" || name.starts_with('<') ||
         (name.find_first_of("./") != name.npos && !name.ends_with(".toml"));
}

bool names_a_model(const std::string& name) {
  return !name.empty() && name != "exact" && !names_a_file(name) &&
         std::ranges::count(list_references(), name, &ReferenceInfo::name) == 0;
}

ReferencePlan plan_reference(const Case& study_case, const ReferenceChoice& choice,
                             const std::string& model) {
  const std::string& name = choice.name;
  const Problem& problem = study_case.problem;
  if (name == "exact" || (name.empty() && study_case.exact)) return plan_exact(study_case, model);
  if (names_a_file(name)) return plan_file(problem, choice);
  if (study_case.exact) {
    throw InputError(
        fmt::format("{} is a manufactured solution: its reference is 'exact', not '{}'",
                    study_case.source, name));
  }
  if (names_a_model(name)) {
    std::vector<std::string> names;
    for (const ReferenceInfo& info : list_references()) names.push_back(info.name);
    const Model converging = find_model(name, names);
    ReferenceChoice fitting = choice;
    fitting.boundary_flux = flux_of_reference(study_case, converging, choice);
    return {problem.times, [=](const auto& times, const ShareDone& progress) {
              return converged_model(at_times(problem, times), converging, fitting, progress);
            }};
  }
  return {problem.times, [=](const std::vector<double>& times, const ShareDone& progress) {
            TransportSettings settings = reference_settings();
            settings.tolerance = choice.tolerance.value_or(settings.tolerance);
            settings.progress = progress;
            return name.empty() ? best_reference(at_times(problem, times), settings)
                                : make_reference(name, at_times(problem, times), settings);
          }};
}

}  // namespace radverify
