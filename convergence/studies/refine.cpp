#include "convergence/studies/refine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "convergence/runs/parallel.hpp"
#include "convergence/studies/self_convergence.hpp"
#include "mms/manufactured.hpp"
#include "radverify/errors.hpp"
#include "solver/common/mesh.hpp"

namespace radverify {
namespace {

/// An odd number of waves has one at rest where F = 0. A correction diffuses the last moment, which
/// then is no wave.
bool gathers_at_centre(const Problem& problem, const Model& model) {
  if (!has_centre(problem) || !model.closure) return false;
  return (model.closure->order + (model.closure->perturbed ? 0 : 1)) % 2 == 1;
}

constexpr std::size_t most_levels = 10;

double design_order(const Model& model, const RefinementSettings& settings) {
  if (!settings.in_time) return settings.solver.degree + 1;
  if (!model.closure) return ordinates_time_order;
  if (settings.solver.stepper == Stepper::automatic) {
    throw InputError("an order in time belongs to a stepper: name one");
  }
  return std::array{0, 3, 4, 1, 2, 3, 4, 5}.at(static_cast<std::size_t>(settings.solver.stepper));
}

/// Whether every one of `cells` cells of a manufactured problem is several mean free paths wide.
bool cells_are_thick(const Problem& problem, int cells) {
  const Mesh mesh = make_mesh(problem, cells);
  const double t = horizon(problem);
  for (int cell = 0; cell < cells; ++cell) {
    const double x = mesh.point(cell, 0);
    const double temperature = problem.manufactured->temperature(x, t);
    const double sigma = problem.sigma_a(x, t, temperature) + problem.sigma_s(x, t, temperature);
    if (!(sigma * mesh.width(cell) > 3)) return false;
  }
  return true;
}

/// A series of runs that grows, and its verdict.
class Ladder {
 public:
  Ladder(const Case& study_case, const Model& model, const RefinementSettings& settings)
      : model_(model),
        settings_(settings),
        problem_(study_case.problem),
        design_order_(design_order(model, settings)) {
    if (study_case.exact) {
      ManufacturedProblem manufactured = manufacture(study_case, model.name);
      problem_ = std::move(manufactured.problem);
      unexercised_ = std::move(manufactured.unexercised);
    }
    // A slope limiter acts once a step, however short: it has no limit as the step shrinks.
    if (settings.in_time && model.closure && settings.solver.limiter == Limiter::automatic) {
      settings_.solver.limiter = Limiter::none;
    }
    std::optional<double>& expected = settings_.criteria.order.expected;
    expects_design_order_ = !expected && study_case.exact && !settings.in_time;
    if (!expected && (study_case.exact || settings.in_time)) expected = design_order_;
    if (!settings.reference.name.empty() || (study_case.exact && !settings.in_time)) {
      const ReferencePlan plan = plan_reference(study_case, settings.reference, model.name);
      problem_.times = plan.times;
      reference_ = plan.make(plan.times, {});
    }
    if (problem_.times.back() == 0) throw InputError("at t = 0 alone there is no scheme to verify");
  }

  /// The levels asked for, or else enough for four errors.
  [[nodiscard]] std::vector<Settings> first_levels() const {
    Settings level = settings_.solver;
    // In time, a coarser mesh allows longer steps, whose errors stand clear of round-off.
    const int least = (settings_.in_time ? 4 : 8) * static_cast<int>(problem_.breaks.size() + 1);
    const bool smooth = problem_.manufactured.has_value();
    level.cells = smooth ? least : std::max(least, problem_.cells / 8);
    if (!settings_.cells.empty()) level.cells = settings_.cells.front();
    std::vector<Settings> levels;
    if (automatic()) {
      for (int i = 0; i < (reference_ ? 4 : 5); ++i, level = finer(level)) levels.push_back(level);
    } else if (settings_.in_time) {
      for (const double factor : settings_.step_factors)
        levels.emplace_back(level).step_factor = factor;
    } else {
      for (const int cells : settings_.cells) levels.emplace_back(level).cells = cells;
    }
    const auto fineness = [](const Settings& each) { return each.cells / each.step_factor; };
    std::ranges::sort(levels, {}, fineness);
    if (std::ranges::adjacent_find(levels, {}, fineness) != levels.end()) {
      throw InputError("a level is repeated; each needs its own mesh or step");
    }
    if (!reference_ && levels.size() < 2) {
      throw InputError("with no exact solution, errors are differences between levels: give four");
    }
    return levels;
  }

  [[nodiscard]] bool automatic() const {
    return settings_.in_time ? settings_.step_factors.empty() : settings_.cells.empty();
  }

  [[nodiscard]] bool can_grow() const {
    return runs_.size() < most_levels && can_afford_finer(runs_.rbegin()[1], runs_.back());
  }

  void grow(const ShareDone& progress) { add({finer(finest_)}, progress); }

  void add(const std::vector<Settings>& levels, const ShareDone& progress) {
    const std::size_t first = runs_.size();
    runs_.resize(first + levels.size());
    measured_.resize(runs_.size());
    std::vector<double> weights(levels.size());
    std::ranges::transform(levels, weights.begin(), [&](const Settings& level) {
      return guess_cost(problem_, model_, level, level.cells);
    });
    const auto run = [&](std::size_t i, const ShareDone& share) {
      runs_[first + i] = run_model(problem_, model_, {levels[i]}, share);
      measured_[first + i] = measure(runs_[first + i]);
    };
    run_tasks(weights, run, progress);
    finest_ = levels.back();
  }

  [[nodiscard]] Refinement judge() const {
    Refinement result{problem_.name, model_.name, settings_.solver, settings_.in_time};
    result.unexercised = unexercised_;
    if (reference_) {
      result.against =
          reference_->info.name == "exact" ? "the exact solution" : reference_->info.name;
      StudyCriteria criteria = settings_.criteria;
      if (expects_design_order_ && design_order_ > 1 && cells_are_thick(problem_, finest_.cells)) {
        criteria.expected_for_flux = design_order_ - 1;
        result.notes.emplace_back(
            "In cells this thick F is the gradient of E over 3 sigma_t, so it is held to one order "
            "less.");
      }
      if (expects_design_order_ && design_order_ > 1 && gathers_at_centre(problem_, model_)) {
        criteria.expected_at_worst = design_order_ - 1;
        result.notes.emplace_back(
            "This closure has a wave at rest at the centre, which gathers the error of F / r. So "
            "the maximum norm is held to one order less.");
      }
      result.studies = judge_levels(problem_, measured_, criteria);
    } else {
      std::vector<double> h(measured_.size());
      std::ranges::transform(measured_, h.begin(), &MeasuredLevel::h);
      result.against = "the next finer run";
      result.studies = judge_differences(problem_, runs_, h, settings_.in_time, settings_.criteria,
                                         design_order_);
      result.extrapolations = extrapolate_runs(problem_, runs_, h, settings_.points, design_order_);
    }
    result.runs = runs_;
    for (Run& run : result.runs) run.solution.profiles.clear();
    withhold_empty_passes(result);
    return result;
  }

 private:
  [[nodiscard]] Settings finer(Settings level) const {
    if (settings_.in_time) level.step_factor /= 2;
    if (!settings_.in_time) level.cells *= 2;
    return level;
  }

  [[nodiscard]] MeasuredLevel measure(const Run& run) const {
    const int cells = run.solution.diagnostics.cells;
    MeasuredLevel level{(problem_.x_right - problem_.x_left) / cells, cells,
                        static_cast<double>(run.solution.diagnostics.steps)};
    if (settings_.in_time) level = {problem_.times.back() / level.steps, 0, level.steps};
    if (reference_) level.errors = errors_of(problem_, run, *reference_);
    return level;
  }

  /// A study that did not measure what it is meant to measure must not pass.
  void withhold_empty_passes(Refinement& result) const {
    const auto withhold = [&](const char* reason) {
      for (Study& study : result.studies) {
        if (!passed(study.orders.verdict)) continue;
        study.orders.verdict = Verdict::inconclusive;
        study.orders.reason += reason;
      }
    };
    if (settings_.in_time && result.verdict() == Verdict::exact) {
      withhold(" So this solution does not exercise the stepper, or the steps are too short.");
    }
    if (!problem_.manufactured || !model_.closure || model_.closure->control != Control::clamp)
      return;
    const auto acted = [](const Run& run) { return run.solution.diagnostics.controlled > 0; };
    if (acted(runs_.back())) {
      withhold(" But delta fell below 1 in the finest run, so the corrections were not all there.");
    } else {
      result.notes.emplace_back(std::ranges::any_of(runs_, acted)
                                    ? "Delta was 1 throughout the finest run."
                                    : "Delta was 1 throughout every run.");
    }
  }

  Model model_;
  RefinementSettings settings_;
  Problem problem_;
  double design_order_;
  bool expects_design_order_ = false;
  std::vector<std::string> unexercised_;
  std::optional<Reference> reference_;
  std::vector<Run> runs_;
  std::vector<MeasuredLevel> measured_;
  Settings finest_;
};

bool finer_may_help(const Refinement& refinement) {
  return std::ranges::any_of(refinement.studies, [](const Study& study) {
    return !passed(study.orders.verdict) && study.orders.behaviour != Behaviour::round_off;
  });
}

/// A failure on coarse levels may be their coarseness: it is clear once a finer level repeats it.
bool fails_again(const Refinement& before, const Refinement& now) {
  for (std::size_t i = 0; i < now.studies.size(); ++i) {
    const Orders& earlier = before.studies[i].orders;
    const Orders& later = now.studies[i].orders;
    if (earlier.verdict == Verdict::fail && later.verdict == Verdict::fail &&
        !(later.pairwise.back() > earlier.pairwise.back() + 0.05)) {
      return true;
    }
  }
  return false;
}

}  // namespace

Refinement refine(const Case& study_case, const Model& model, const RefinementSettings& settings,
                  const ShareDone& progress) {
  if (model.is_transport()) {
    throw InputError(
        "transport picks its own resolution, so it has no order; refine an sN, such as s16");
  }
  if (settings.in_time && settings.cells.size() > 1) {
    throw InputError("a study in time keeps one mesh: give one number of cells");
  }
  if (settings.in_time && study_case.problem.times.back() == steady_time) {
    throw InputError("a steady state has no order in time");
  }
  if (settings.in_time ? settings.step_factors.empty() : settings.cells.empty())
    say_open_ended(progress);
  RefinementSettings fitting = settings;
  fitting.solver = settings_for(study_case, {&model, 1}, settings.solver);
  Ladder ladder(study_case, model, fitting);
  double done = ladder.automatic() ? 0.5 : 1;
  ladder.add(ladder.first_levels(), part_of(progress, 0, done));
  Refinement result = ladder.judge();
  for (; ladder.automatic() && finer_may_help(result); done = (1 + done) / 2) {
    if (!ladder.can_grow()) {
      result.notes.emplace_back("Refinement stopped at its budget; name finer levels to go on.");
      break;
    }
    ladder.grow(part_of(progress, done, (1 + done) / 2));
    const Refinement before = std::exchange(result, ladder.judge());
    if (fails_again(before, result)) break;
  }
  return result;
}

}  // namespace radverify
