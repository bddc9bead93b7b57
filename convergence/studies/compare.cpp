#include "convergence/studies/compare.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include "convergence/runs/parallel.hpp"
#include "convergence/studies/entrant.hpp"
#include "convergence/studies/self_convergence.hpp"
#include "radverify/errors.hpp"
#include "solver/common/limits.hpp"

namespace radverify {
namespace {

/// An open end matters if another flux moves a field by more than this share of its error.
constexpr double mattering_share = 1e-3;
/// Relative differences below this are round-off.
constexpr double round_off_share = 1e-11;

/// Models whose distances from each other are worth measuring.
constexpr std::size_t most_paired = 6;

void make_runs(const std::vector<PlannedRun>& plan, const ShareDone& progress) {
  std::vector<double> costs(plan.size());
  std::ranges::transform(plan, costs.begin(), &PlannedRun::cost);
  run_tasks(costs, [&](std::size_t i, const ShareDone& share) { plan[i].make(share); }, progress);
}

/// `errors` are those of the first run's model.
bool runs_differ(const Run* first, const Run* second, const std::vector<FieldError>& errors) {
  if (first == second || errors.empty()) return false;
  if (first == nullptr || second == nullptr) return true;
  for (std::size_t time = 0; time < first->solution.profiles.size(); ++time) {
    const Profile& profile = first->solution.profiles[time];
    const std::array moved = differences(second->solution.profiles[time], profile);
    for (const FieldError& error : errors) {
      if (error.time != profile.time || error.vanishes) continue;
      const double share = moved.at(static_cast<std::size_t>(error.field)).relative(Norm::l1);
      if (share > mattering_share * error.relative() + round_off_share) return true;
    }
  }
  return false;
}

/// The entrants of a comparison: first each model with its own flux, then with the other shared
/// ones.
class Tournament {
 public:
  Tournament(const Case& study_case, const std::vector<Model>& models,
             const CompareSettings& settings, const ReferencePlan& reference)
      : settings_(settings), reference_(reference), models_(models.size()) {
    result_.problem = study_case.problem;
    result_.problem.times = reference.times;
    result_.stated_flux = settings_for(study_case, models, settings.run.solver).boundary_flux;
    cells_ = settings.run.solver.cells > 0 ? settings.run.solver.cells : result_.problem.cells;
    const auto enter = [&](const Model& model, BoundaryFlux flux) {
      Problem problem = problem_for(study_case, model);
      problem.times = reference.times;
      RunSettings run = settings.run;
      run.solver.boundary_flux = flux;
      entrants_.emplace_back(model, std::move(problem), run, settings.estimate_mesh_error);
    };
    for (const Model& model : models) enter(model, result_.stated_flux);
    tries_fluxes_ = settings.try_boundary_fluxes && !study_case.exact;
    if (!tries_fluxes_ || !has_open_end(result_.problem)) return;
    shared_ = shared_boundary_fluxes(models);
    for (const BoundaryFlux flux : shared_) {
      for (std::size_t i = 0; i < models_; ++i) {
        if (entrant_with(i, flux) == entrants_.size()) enter(models[i], flux);
      }
    }
  }

  Comparison play(const ShareDone& progress) {
    // How many rounds it takes is not known. Each is given most of what is left.
    if (settings_.run.solver.cells == 0 || entrants_.size() > models_) say_open_ended(progress);
    double done = 0;
    const auto round = [&](double share) {
      const double from = std::exchange(done, done + share * (1 - done));
      return part_of(progress, from, done);
    };
    play_first_round(round(entrants_.size() > models_ ? 0.35 : 0.9));
    const int first_cells = cells_;
    for (;; cells_ *= 2) {
      std::vector<PlannedRun> plan;
      for (Entrant& entrant : entrants_) entrant.plan_errors(cells_, plan);
      make_runs(plan, round(plan.empty() ? 0 : 0.8));
      measure();
      if (!finer_mesh_may_tell() || settings_.run.solver.cells > 0) break;
      result_.out_of_budget = !can_afford_finer_mesh();
      if (result_.out_of_budget) break;
    }
    if (cells_ > first_cells) result_.refined_from = first_cells;
    return std::move(result_);
  }

 private:
  /// The index of model i with that flux; past the end if there is none. Ordinates have no choice.
  [[nodiscard]] std::size_t entrant_with(std::size_t i, BoundaryFlux flux) const {
    const Model& model = entrants_[i].model();
    if (!model.closure) return i;
    return std::ranges::find_if(entrants_,
                                [&](const Entrant& each) {
                                  return each.model().name == model.name && each.flux() == flux;
                                }) -
           entrants_.begin();
  }

  /// The reference, the models as they were asked for, and a glance at the other fluxes.
  void play_first_round(const ShareDone& progress) {
    std::vector<PlannedRun> plan{{0, [&](const ShareDone& share) {
                                    result_.reference = reference_.make(reference_.times, share);
                                  }}};
    for (std::size_t i = 0; i < entrants_.size(); ++i) {
      if (i < models_) entrants_[i].plan_errors(cells_, plan);
      entrants_[i].plan_run(entrants_[i].coarsest(cells_), plan);
    }
    // The reference goes first: if it does not hold for the case, no run is worth making.
    plan.front().cost = std::ranges::max(plan, {}, &PlannedRun::cost).cost;
    make_runs(plan, progress);

    result_.open_end_matters = tries_fluxes_ && has_open_end(result_.problem) && shared_.empty();
    for (std::size_t i = 0; i < models_ && !shared_.empty() && !result_.open_end_matters; ++i) {
      const int cells = entrants_[i].coarsest(cells_);
      const Run* run = entrants_[i].run(cells_);
      if (run == nullptr) continue;
      const std::vector<FieldError> errors = errors_of(result_.problem, *run, result_.reference);
      for (const BoundaryFlux flux : shared_) {
        const Entrant& other = entrants_[entrant_with(i, flux)];
        result_.open_end_matters |= runs_differ(entrants_[i].run(cells), other.run(cells), errors);
      }
    }
    if (result_.open_end_matters) return;
    shared_.clear();
    while (entrants_.size() > models_) entrants_.pop_back();
  }

  void measure() {
    std::vector<EntrantErrors> measured(entrants_.size());
    run_tasks(std::vector<double>(measured.size(), 1), [&](std::size_t i, const ShareDone&) {
      measured[i] = entrants_[i].errors(cells_, result_.reference);
      for (std::size_t j = 0; j < entrants_.size() && measured[i].converging; ++j) {
        const bool alike =
            entrants_[j].flux() == entrants_[i].flux() || !has_open_end(result_.problem);
        if (j != i && alike && models_ <= most_paired)
          entrants_[i].measure_distance(entrants_[j], cells_, measured[i].errors);
      }
    });
    result_.runs.clear();
    result_.errors.clear();
    result_.failures.clear();
    result_.not_converging.clear();
    result_.notes = reference_.notes;
    const auto note = [&](const std::string& text) {
      if (std::ranges::count(result_.notes, text) == 0) result_.notes.push_back(text);
    };
    for (std::size_t i = 0; i < entrants_.size(); ++i) {
      const Entrant& entrant = entrants_[i];
      const std::string& name = entrant.model().name;
      const Run* run = entrant.run(cells_);
      std::ranges::for_each(measured[i].notes, note);
      if (i >= models_) {
        if (run != nullptr) continue;
        note(fmt::format("With the {} flux, {} failed: {}", name_of(entrant.flux()), name,
                         entrant.failure(cells_)));
      } else if (run == nullptr) {
        result_.failures.push_back({name, entrant.failure(cells_)});
      } else {
        result_.runs.push_back(*run);
        std::ranges::copy(measured[i].errors, std::back_inserter(result_.errors));
        if (!measured[i].converging) result_.not_converging.push_back(name);
      }
    }
    result_.trials.clear();
    for (const BoundaryFlux flux : shared_) {
      FluxTrial& trial = result_.trials.emplace_back(FluxTrial{flux});
      for (std::size_t i = 0; i < models_; ++i) {
        std::ranges::copy(measured[entrant_with(i, flux)].errors, std::back_inserter(trial.errors));
      }
    }
    if (tries_fluxes_) set_boundary_spreads();
    rank_all();
  }

  void set_boundary_spreads() {
    for (FieldError& error : result_.errors) {
      if (error.vanishes) continue;
      std::vector<double> all{error.relative()};
      for (const FluxTrial& trial : result_.trials) {
        if (const FieldError* other = trial.error(error.model, error.time, error.field)) {
          all.push_back(other->relative());
        }
      }
      const double spread = std::ranges::max(all) - std::ranges::min(all);
      error.boundary_spread = spread < round_off_share ? 0 : spread;
    }
  }

  void rank_all() {
    result_.rankings.clear();
    for (const double time : result_.problem.times) {
      for (const Field field : all_fields) {
        std::vector<std::string> models;
        for (const FieldError& e : result_.errors) {
          if (e.time == time && e.field == field && std::isfinite(e.relative())) {
            models.push_back(e.model);
          }
        }
        if (models.size() > 1) result_.rankings.push_back(result_.ranking(models, time, field));
      }
    }
  }

  /// Whether a contest in E is open, and more for the mesh than for the reference.
  [[nodiscard]] bool finer_mesh_may_tell() const {
    const auto is_open = [](const Contest& each) {
      return each.decision() == Decision::cannot_tell &&
             (!(each.margin <= 2 * each.least_margin) || each.gap() > each.least_margin);
    };
    return result_.failures.empty() && std::ranges::any_of(result_.rankings, [&](const Ranking& r) {
             return r.contest.field == Field::energy && is_open(r.contest);
           });
  }

  [[nodiscard]] bool can_afford_finer_mesh() const {
    double work = 0;
    for (const Entrant& entrant : entrants_) {
      const Run* run = entrant.run(cells_);
      if (run == nullptr) return false;
      const Model& model = entrant.model();
      if (model.is_transport()) continue;
      const auto cost = [&](int cells) {
        return guess_cost(result_.problem, model, settings_.run.solver, cells);
      };
      work += run->work * std::max(cost(2 * cells_) / cost(cells_), 4.0);
    }
    return work <= settings_.work_limit && cells_ <= max_cells / 32;
  }

  const CompareSettings& settings_;
  const ReferencePlan& reference_;
  std::size_t models_;
  int cells_ = 0;
  bool tries_fluxes_ = false;
  std::vector<BoundaryFlux> shared_;
  std::deque<Entrant> entrants_;
  Comparison result_;
};

}  // namespace

Comparison compare(const Case& study_case, const std::vector<Model>& models,
                   const CompareSettings& settings, const ShareDone& progress) {
  if (study_case.exact && models.size() > 1) {
    throw InputError(study_case.source +
                     " is a manufactured solution, which forces every model to the same answer; "
                     "use `mms`, or compare on a case without [exact]");
  }
  const ReferencePlan plan = plan_reference(study_case, settings.reference, models.at(0).name);
  return Tournament(study_case, models, settings, plan).play(progress);
}

}  // namespace radverify
