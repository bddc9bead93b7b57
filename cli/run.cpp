#include <cmath>

#include "cli/commands.hpp"

namespace radverify {
namespace {

/// The centres of degree + 1 equal parts of each cell: as many values as the solution has.
std::vector<double> points_within(const Profile& profile) {
  const int parts = profile.degree + 1;
  std::vector<double> points;
  for (std::size_t cell = 0; cell + 1 < profile.edges.size(); ++cell) {
    for (int part = 0; part < parts; ++part) {
      points.push_back(
          std::lerp(profile.edges[cell], profile.edges[cell + 1], (part + 0.5) / parts));
    }
  }
  return points;
}

}  // namespace

int run_command(const Options& options, Console& console) {
  const Case loaded = options.load_subject();
  const Model model = find_model(options.models.front());
  require_in_domain(loaded.problem, options.points);
  RunSettings settings = options.run_settings();
  settings.solver = settings_for(loaded, {&model, 1}, settings.solver);
  settings.transport.points = options.points;
  SampledRun sampled{loaded.problem,
                     run_model(problem_for(loaded, model), model, settings, console.progress())};
  const std::vector<Profile>& profiles = sampled.run.solution.profiles;
  sampled.points_chosen = !options.points.empty();
  sampled.points = sampled.points_chosen ? options.points : points_within(profiles.back());
  for (const Profile& profile : profiles) sampled.samples.push_back(profile.sample(sampled.points));
  const bool missed = sampled.run.transport && !sampled.run.transport->tolerance_met;
  return console.deliver(sampled, missed ? exit_failed : exit_passed);
}

}  // namespace radverify
