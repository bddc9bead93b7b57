#include "convergence/studies/entrant.hpp"

#include <fmt/format.h>

#include <cmath>

#include "convergence/errors/mesh_ladder.hpp"
#include "convergence/errors/missed_data.hpp"
#include "convergence/orders/mesh_error.hpp"
#include "convergence/orders/richardson.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// Relative differences below this are too small to tell whether they shrink, or to matter.
constexpr double negligible_difference = 1e-5;
/// With a larger mesh error, two models may look alike only because the mesh hides what parts them.
constexpr double coarsest_resolved = 0.02;

}  // namespace

Entrant::Entrant(Model model, Problem problem, const RunSettings& settings,
                 bool estimates_mesh_error)
    : model_(std::move(model)),
      problem_(std::move(problem)),
      settings_(settings),
      flux_(boundary_flux_of(model_, settings.solver)),
      estimates_(estimates_mesh_error && !model_.is_transport()) {}

int Entrant::coarsest(int cells) const {
  return estimates_ && cells / 4 > static_cast<int>(problem_.breaks.size()) + 1 ? cells / 4 : cells;
}

PlannedRun Entrant::planned(const Problem& problem, int cells, Attempt& attempt) const {
  return {guess_cost(problem, model_, settings_.solver, cells),
          [this, &problem, cells, &attempt](const ShareDone& progress) {
            try {
              attempt.run = run_on_mesh(problem, model_, settings_, cells, progress);
            } catch (const SolverError& error) {
              attempt.failure = error.what();
            }
          }};
}

void Entrant::plan_run(int cells, std::vector<PlannedRun>& plan) {
  const auto [place, is_new] = runs_.try_emplace(key(cells));
  if (is_new) plan.push_back(planned(problem_, cells, place->second));
}

void Entrant::plan_errors(int cells, std::vector<PlannedRun>& plan) {
  plan_run(cells, plan);
  if (coarsest(cells) == cells) return;
  plan_run(cells / 2, plan);
  plan_run(cells / 4, plan);
  if (seeing_.contains(cells)) return;
  if (std::optional<MissedData> missed =
          find_missed_data(problem_, cells, settings_.solver.degree)) {
    SeeingAttempt& attempt = seeing_[cells] = {{}, std::move(missed->seen), missed->worst};
    plan.push_back(planned(attempt.problem, cells + missed->more_cells, attempt));
  }
}

const Run* Entrant::run(int cells) const {
  const std::optional<Run>& made = attempt(cells).run;
  return made ? &*made : nullptr;
}

std::string Entrant::why_no_estimate(int cells) const {
  if (coarsest(cells) == cells) return "there are too few cells to halve them twice";
  for (const int fewer : {cells / 2, cells / 4}) {
    if (run(fewer) == nullptr) return failure(fewer);
  }
  return seeing_.contains(cells) ? seeing_.at(cells).failure : "";
}

void Entrant::measure_distance(const Entrant& other, int cells,
                               std::vector<FieldError>& errors) const {
  for (const Entrant* each : {this, &other}) {
    if (!each->estimates_ || each->run(cells) == nullptr || !each->why_no_estimate(cells).empty() ||
        each->seeing_.contains(cells)) {
      return;
    }
  }
  std::size_t time = 0;
  for (FieldError& error : errors) {
    if (error.field != Field::energy) continue;
    const auto distance = [&](int mesh) {
      const auto apart =
          differences(run(mesh)->solution.profiles[time], other.run(mesh)->solution.profiles[time]);
      return apart.front().relative(Norm::l1);
    };
    if (error.discretisation_error <= coarsest_resolved) {
      const double fine = distance(cells);
      const double coarse = distance(cells / 2);
      // A distance that grows with the mesh may go on growing, as slowly as any error falls.
      error.apart[other.model_.name] = safety_factor(true) * std::max(fine, coarse) +
                                       estimate_mesh_error(0, std::max(fine - coarse, 0.0));
    }
    ++time;
  }
}

EntrantErrors Entrant::errors(int cells, const Reference& reference) const {
  EntrantErrors result;
  const Run* finest = run(cells);
  if (finest == nullptr) return result;
  const std::string why = estimates_ ? why_no_estimate(cells) : "";
  if (!why.empty()) {
    result.notes.push_back(fmt::format("The mesh error of {} is not known: {}.", model_.name, why));
  }
  bool misses_data = false;
  for (std::size_t time = 0; time < finest->solution.profiles.size(); ++time) {
    const auto profile = [&](const Run* each) { return &each->solution.profiles[time]; };
    const Yardstick yardstick(problem_, reference, time, *profile(finest));
    std::optional<MeshLadder> ladder;
    std::vector<Sample> seen;
    if (estimates_ && why.empty()) {
      ladder.emplace(std::array{profile(run(cells / 4)), profile(run(cells / 2)), profile(finest)},
                     yardstick.points(), problem_.c);
      if (seeing_.contains(cells))
        seen = profile(&*seeing_.at(cells).run)->sample(yardstick.points());
    }
    const std::vector<Sample> values =
        ladder ? ladder->finest() : profile(finest)->sample(yardstick.points());
    for (const Field field : fields_of(problem_)) {
      if (!yardstick.has(field)) continue;
      FieldError& error = result.errors.emplace_back(yardstick.error(model_.name, values, field));
      if (error.vanishes) continue;
      if (finest->transport) {
        error.discretisation_error =
            uncertainty_of(finest->transport->uncertainty[time], field).relative_l1;
      }
      if (!ladder) continue;
      const double size = error.difference.size.l1;
      const MeshSteps steps = ladder->steps(field, yardstick.weights(field));
      const double coarse = steps.coarse.l1 / size;
      const double fine = steps.fine.l1 / size;
      const double from_meshes = steps.error.l1 / size;
      const double from_data =
          seen.empty() ? 0
                       : safety_factor(true) * yardstick.distance(seen, values, field).l1 / size;
      error.discretisation_error = from_meshes + from_data + finest->solution.diagnostics.unsettled;
      if (field != Field::energy) continue;
      misses_data = misses_data || from_data > std::max(from_meshes, negligible_difference);
      if (!result.converging || differences_shrink(coarse, fine) || fine < negligible_difference) {
        continue;
      }
      result.converging = false;
      const std::string flux =
          has_open_end(problem_) ? fmt::format("With the {} flux, ", name_of(flux_)) : "";
      result.notes.push_back(fmt::format(
          "{}{} does not converge on these meshes: at t = {:g}, E moves by {:.2g} "
          "from {} to {} cells and by {:.2g} from there to {}. Its mesh part is a guess.",
          flux, model_.name, error.time, coarse, cells / 4, cells / 2, fine, cells));
    }
  }
  if (misses_data) {
    result.notes.push_back(fmt::format(
        "The mesh does not resolve {}, and that is charged to it. Put more domain.breaks there, or "
        "use more cells.",
        seeing_.at(cells).missed));
  }
  return result;
}

}  // namespace radverify
