// The transport model. It finds a coarse run that halving its cells, halving its steps or half as
// many ordinates again would each change by little, and answers with one that has all three.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "radverify/errors.hpp"
#include "references/ordinates/meshing.hpp"
#include "references/transport/estimate.hpp"
#include "solver/common/plain_problem.hpp"

namespace radverify {
namespace {

enum Knob : std::size_t { angle, space, steps };
constexpr std::array knobs{angle, space, steps};

/// Of the tolerance, for each knob. Their errors seldom peak in one place.
constexpr double knob_share = 0.55;
/// A knob waits while another errs this many times more: a mesh, say, would follow single rays.
constexpr double dominance = 10;
/// Of the run that refines everything, over the coarse one.
constexpr double proof_cost = 6;
/// Of what one knob alone changed: at least that much may be left of its error in the finer run.
constexpr double lasting_share_of_a_gap = 1.0 / 6;
constexpr double trusted_excess = 5;
constexpr int most_rounds = 60;

/// The least power of Gauss points, for cosines, that puts one well below the grazing scale, unless
/// directions that low cannot matter.
int cosine_power_for(double grazing, double tolerance) {
  constexpr double lowest_gauss_point = 0.02;  // of eight
  const double wanted = std::max(grazing, tolerance / 30) / 2;
  return std::clamp(static_cast<int>(std::ceil(std::log(wanted) / std::log(lowest_gauss_point))), 2,
                    6);
}

class TransportRefinement {
 public:
  TransportRefinement(const PlainProblem& plain, const Problem& part,
                      const TransportSettings& settings)
      : plain_(plain),
        problem_(part),
        settings_(settings),
        map_(map_data(part, settings.tolerance)),
        bands_(part, map_),
        uncollided_(part, map_, settings, plain.steady),
        estimate_(part, map_, uncollided_, settings, plain.steady),
        plan_{.mesh = starting_mesh(part, map_, settings, plain.steady),
              .cosine_power = cosine_power_for(
                  grazing_scale(part, map_, settings.points, plain.steady), settings.tolerance),
              .steady = plain.steady,
              .step_tolerance = plain.steady ? settings.tolerance / 10
                                             : std::clamp(30 * settings.tolerance, 1e-4, 1e-3),
              .integral_norm =
                  settings.norm == ToleranceNorm::relative_l1 || !settings.points.empty(),
              .followed = uncollided_.followed(),
              .map = &map_,
              .bands = bands_.empty() ? nullptr : &bands_},
        packs_(plan_.cosine_power > 4 ? 2 : 1),
        allowed_(knob_share * settings.tolerance) {
    plan_.ordinates = ordinates_in_packs(problem_, plan_.followed, packs_);
    gaps_.fill(HUGE_VAL);
    // Where the rays give everything, the ordinates only keep the books.
    if (uncollided_.is_all()) plan_.step_tolerance = 1;
  }

  TransportSolution solve() {
    try {
      coarse_ = run(plan_);
      for (int round = 0; round < most_rounds && !uncollided_.is_all(); ++round) {
        if (!improve() || (best_ && best_->tolerance_met)) break;
      }
      if (!proved_) prove();
    } catch (const SolverError&) {
      if (!best_) throw;
    }
    best_->solution.diagnostics.notes.insert(best_->solution.diagnostics.notes.end(),
                                             map_.doubts.begin(), map_.doubts.end());
    return std::move(*best_);
  }

  [[nodiscard]] double work() const { return work_; }

 private:
  OrdinatesRun run(RunPlan plan) {
    plan.work_limit = settings_.work_limit - work_;
    if (settings_.progress) plan.progress = [&](double) { settings_.progress(unknown_share); };
    OrdinatesRun result = run_ordinates(problem_, plan);
    work_ += result.work;
    uncollided_.add_to(result.solution);
    // The books take the uncollided radiation with what it truly holds.
    EnergyBalance& books = result.solution.diagnostics.energy;
    books.inflow += uncollided_.final_energy() - result.uncollided_energy;
    books.final += uncollided_.final_energy() - result.uncollided_energy;
    result.solution = plain_.restored(std::move(result.solution));
    return result;
  }

  /// The coarse run again, with the same steps unless they are among the knobs.
  [[nodiscard]] RunPlan finer(std::initializer_list<Knob> turned) const {
    RunPlan plan = plan_;
    plan.steps = coarse_.steps;
    for (const Knob knob : turned) {
      if (knob == angle)
        plan.ordinates = ordinates_in_packs(problem_, plan_.followed, (3 * packs_ + 1) / 2);
      if (knob == space) plan.mesh = split_cells(plan.mesh, std::vector(plan.mesh.cells(), 2));
      if (knob != steps) continue;
      plan.parts_of_steps = 2;
      plan.step_tolerance /= plain_.steady ? 1000 : 16;
    }
    return plan;
  }

  /// At a few points, or in a single wave, the knobs' changes may cancel. Each knob alone shows
  /// that. If there was no room to try them, the rest of the domain does.
  void allow_for_cancelling(const OrdinatesRun& fine, std::vector<Uncertainty>& all) const {
    for (std::size_t time = 0; time < all.size(); ++time) {
      double least = lasting_share_of_a_gap * std::ranges::max(gaps_);
      if (!std::isfinite(least)) {
        if (settings_.points.empty()) return;
        least = difference(fine.solution.profiles[time], coarse_.solution.profiles[time])
                    .energy.relative_max;
      }
      for (FieldUncertainty* each : {&all[time].energy, &all[time].flux, &all[time].temperature}) {
        *each = {std::max(each->relative_l1, least), std::max(each->relative_max, least)};
      }
    }
  }

  void prove() {
    const RunPlan plan = uncollided_.is_all() ? plan_ : finer({angle, space, steps});
    OrdinatesRun fine = uncollided_.is_all() ? coarse_ : run(plan);
    TransportSolution result{.uncertainty = estimate_.of(coarse_, fine, plain_.given.c)};
    if (!uncollided_.is_all()) allow_for_cancelling(fine, result.uncertainty);
    result.estimated_error = worst_energy_error(result.uncertainty, settings_.norm);
    result.tolerance_met = result.estimated_error <= settings_.tolerance;
    result.resolution = {plan.ordinates, plan.mesh.cells(), plan.degree,
                         fine.solution.diagnostics.steps};
    result.solution = std::move(fine.solution);
    if (!best_ || result.estimated_error <= 2 * best_->estimated_error) best_ = std::move(result);
    proved_ = true;
  }

  [[nodiscard]] bool affordable(double coarse_runs) const {
    return work_ + coarse_runs * coarse_.work <= settings_.work_limit;
  }

  void probe(Knob knob) {
    OrdinatesRun other = run(finer({knob}));
    const std::vector<double> gaps = estimate_.gaps(coarse_, other);
    gaps_[knob] = std::ranges::max(gaps) + (knob == steps ? estimate_.unseen_in_time(other) : 0);
    for (std::size_t time = 0; knob == angle && time < gaps.size(); ++time) {
      gaps_[knob] = std::max(gaps_[knob], gaps[time] + estimate_.unseen_in_angle(other, time));
    }
    if (knob != space) return;
    mesh_gaps_ = gaps;
    failing_ = estimate_.failing_points(coarse_, other, std::max(allowed_, gaps_[knob] / 30));
  }

  /// One round. False if there is nothing more to gain within the limit on work.
  bool improve() {
    for (const Knob knob : knobs) {
      if (gaps_[knob] <= allowed_ || !changed_[knob]) continue;
      if (!affordable(2 + 1.2 * proof_cost)) return false;
      probe(knob);
      changed_[knob] = false;
    }
    const double worst = std::ranges::max(gaps_);
    // One knob may take up what the others leave.
    const bool fits =
        worst <= 1.6 * allowed_ && std::reduce(gaps_.begin(), gaps_.end()) <= 3 * allowed_;
    if (worst > allowed_ && (!fits || proved_))
      return refine(std::max(allowed_, worst / dominance));
    if (proved_) {
      allowed_ = worst / 2;
      return worst > 1e-14;
    }
    prove();
    // Together the knobs have shown more than each alone, or a probe is out of date.
    allowed_ *= 0.7;
    gaps_.fill(HUGE_VAL);
    changed_.fill(true);
    return true;
  }

  /// Turns the knobs that err by more than `least`, as far as the limit on work allows.
  bool refine(double least) {
    for (const double reach : {1.0, 0.4}) {
      RunPlan plan = plan_;
      plan.sizes = coarse_.sizes;
      int packs = packs_;
      const auto excess = [&](Knob knob) {
        return gaps_[knob] > least ? std::pow(1.5 * gaps_[knob] / allowed_, reach) : 0;
      };
      if (excess(angle) > 0) {
        packs = static_cast<int>(
            std::ceil(packs * std::clamp(std::pow(excess(angle), 0.35), 1.3, 3.0)));
        plan.ordinates = ordinates_in_packs(problem_, plan_.followed, packs);
      }
      if (excess(space) > 0) plan.mesh = split_cells(plan.mesh, parts_needed(excess(space)));
      if (excess(steps) > 0)
        plan.step_tolerance /= std::clamp(std::pow(excess(steps), 1.3), 3.0, 300.0);
      plan.step_tolerance = std::max(plan.step_tolerance, 1e-13);
      const double growth =
          std::pow(plan_.step_tolerance / plan.step_tolerance, plain_.steady ? 0.05 : 0.3) *
          work_of_sweep(plan, problem_.geometry) / work_of_sweep(plan_, problem_.geometry);
      if (growth == 1 || 2 * plan.ordinates > max_ordinates ||
          40.0 * max_nodes * plan.mesh.cells() * plan.ordinates > 2 * max_unknowns ||
          !affordable(growth * (1 + 1.5 * proof_cost))) {
        continue;
      }
      OrdinatesRun next = run(plan);
      for (const Knob knob : knobs) {
        changed_[knob] = changed_[knob] || excess(knob) > 0;
        // These two fall as foreseen over a short way, and the proof will show if they did not.
        if (knob != space && reach == 1 && excess(knob) > 0 && excess(knob) < trusted_excess)
          gaps_[knob] = allowed_;
      }
      plan_ = std::move(plan);
      packs_ = packs;
      coarse_ = std::move(next);
      proved_ = false;
      return true;
    }
    return false;
  }

  /// Into how many parts to split each cell.
  std::vector<int> parts_needed(double excess) {
    // If the last round hardly helped, the blame was misplaced: refine more of everything.
    const bool stalled = gaps_[space] > 0.7 * std::exchange(last_mesh_gap_, gaps_[space]);
    const double reach = std::clamp(1 / excess, 0.02, 0.3) / (stalled ? 10 : 1);
    std::vector<int> parts =
        parts_by_blame(plan_.mesh, coarse_.roughness, mesh_gaps_, plan_.integral_norm, reach);
    for (const double x : failing_) {
      const int cell = plan_.mesh.locate(x);
      const int first = cell > 0 && x == plan_.mesh.edges[cell] ? cell - 1 : cell;
      for (int i = first; i <= cell; ++i) parts[i] = std::max(parts[i], 2);
    }
    return parts;
  }

  const PlainProblem& plain_;
  const Problem& problem_;
  const TransportSettings& settings_;
  DataMap map_;
  OpacityBands bands_;
  Uncollided uncollided_;
  ErrorEstimate estimate_;
  RunPlan plan_;  ///< of the coarse run
  int packs_;
  double allowed_;  ///< for each knob
  OrdinatesRun coarse_;
  std::array<double, knobs.size()> gaps_{};  ///< what refining each changed, when it was last tried
  std::array<bool, knobs.size()> changed_{true, true, true};  ///< since then
  std::vector<double> mesh_gaps_;
  std::vector<double> failing_;
  double last_mesh_gap_ = HUGE_VAL;
  bool proved_ = false;  ///< `coarse_` has had its finer run
  std::optional<TransportSolution> best_;
  double work_ = 0;
};

/// Early times need many ordinates and small cells, and late ones many steps. Times that are far
/// apart are therefore cheaper in separate runs.
std::vector<std::vector<double>> group_times(const std::vector<double>& times) {
  std::vector<std::vector<double>> groups;
  for (const double t : times) {
    if (groups.empty() || t > 5 * groups.back().front()) groups.emplace_back();
    groups.back().push_back(t);
  }
  return groups;
}

void append_later(TransportSolution& whole, const TransportSolution& later) {
  std::ranges::copy(later.solution.profiles, std::back_inserter(whole.solution.profiles));
  std::ranges::copy(later.uncertainty, std::back_inserter(whole.uncertainty));
  whole.solution.diagnostics = later.solution.diagnostics;
  whole.estimated_error = std::max(whole.estimated_error, later.estimated_error);
  whole.tolerance_met = whole.tolerance_met && later.tolerance_met;
  const auto size = [](const TransportResolution& r) { return 1.0 * r.ordinates * r.cells; };
  if (size(later.resolution) > size(whole.resolution)) whole.resolution = later.resolution;
}

}  // namespace

TransportSolution solve_transport(const Problem& problem, const TransportSettings& settings) {
  const PlainProblem plain(problem);
  if (!(settings.tolerance > 0 && settings.tolerance < 1)) {
    throw InputError(
        fmt::format("the tolerance must be between 0 and 1, not {:g}", settings.tolerance));
  }
  for (const double x : settings.points) {
    if (x >= problem.x_left && x <= problem.x_right) continue;
    throw InputError(fmt::format("{}: x = {:g} lies outside the domain", problem.name, x));
  }
  const auto groups = group_times(plain.problem.times);
  TransportSolution whole{.tolerance_met = true};
  double work = 0;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    Problem part = plain.problem;
    part.times = groups[i];
    TransportSettings share = settings;
    // Each may take more than its even share of what is left, since most take far less.
    const auto waiting = static_cast<double>(groups.size() - i);
    share.work_limit = (settings.work_limit - work) * (waiting > 1 ? 1.4 / waiting : 1);
    TransportRefinement refinement(plain, part, share);
    append_later(whole, refinement.solve());
    work += refinement.work();
  }
  note_largest_reduced_flux(whole.solution, problem.c);
  if (settings.progress) settings.progress(1);
  return whole;
}

}  // namespace radverify
