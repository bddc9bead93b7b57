// The transport model. A run is compared with one that has half its cells, fewer ordinates and
// longer steps. Twice their difference bounds its error wherever that falls by a third or more
// from one to the other, as it does even at fronts in L1.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "radverify/errors.hpp"
#include "references/ordinates/meshing.hpp"
#include "references/ordinates/run.hpp"
#include "references/uncertainty.hpp"

namespace radverify {
namespace {

constexpr double safety = 2;
constexpr double step_refinement = 8;
constexpr int most_rounds = 24;

class TransportRefinement {
 public:
  TransportRefinement(const Problem& problem, const TransportSettings& settings)
      : problem_(problem),
        settings_(settings),
        plan_{.mesh = starting_mesh(problem, settings.tolerance, settings.points),
              .ordinates = 16,
              .step_tolerance = 1e-3,
              .integral_norm = settings.norm == ToleranceNorm::relative_l1,
              .beams_apart = UncollidedBeams::apply_to(problem),
              .work_limit = std::max(4 * settings.work_limit, 1e10)},
        aim_(std::max(settings.tolerance, 1e-2)) {}

  TransportSolution solve() {
    TransportSolution best;
    for (int round = 0; round < most_rounds; ++round) {
      TransportSolution next;
      try {
        next = attempt();
      } catch (const SolverError&) {
        if (round == 0) throw;
        break;
      }
      if (round == 0 || next.estimated_error <= safety * best.estimated_error) best = next;
      if (next.tolerance_met || !refine(next)) break;
    }
    return best;
  }

  [[nodiscard]] double work() const { return work_; }

 private:
  OrdinatesRun run(RunPlan plan) {
    if (settings_.progress) {
      // The work that is needed is not known beforehand; the limit bounds it.
      plan.progress = [&](double) {
        settings_.progress(std::min(0.99, work_ / settings_.work_limit));
      };
    }
    OrdinatesRun result = run_ordinates(problem_, plan);
    work_ += result.work;
    return result;
  }

  [[nodiscard]] std::vector<Uncertainty> compare(const Solution& a, const Solution& b) const {
    std::vector<Uncertainty> result(problem_.times.size());
    for (std::size_t i = 0; i < result.size(); ++i) {
      result[i] = difference(a.profiles[i], b.profiles[i], settings_.points);
    }
    return result;
  }

  [[nodiscard]] bool affordable(double work, double unknowns) const {
    return work_ + work <= settings_.work_limit && 4 * unknowns <= 0.1 * max_unknowns;
  }

  [[nodiscard]] double unknowns() const {
    return 1.0 * max_nodes * plan_.mesh.cells() * plan_.ordinates;
  }

  /// Doubles the ordinates until their error is within the aim, and returns that error. It goes
  /// first, or the mesh would be refined to follow the rays of single ordinates.
  std::vector<Uncertainty> settle_ordinates() {
    RunPlan halved = plan_;
    halved.ordinates /= 2;
    OrdinatesRun fewer = run(halved);
    plan_.sizes = fewer.sizes;
    for (;; plan_.ordinates *= 2, fewer = coarse_) {
      coarse_ = run(plan_);
      std::vector<Uncertainty> gap = compare(coarse_.solution, fewer.solution);
      const double error = worst_energy_error(gap, settings_.norm);
      if (error <= 1.5 * aim_ || 4 * plan_.ordinates > max_ordinates ||
          !affordable(20 * coarse_.work, 2 * unknowns())) {
        return gap;
      }
    }
  }

  /// E can jump only where a beam travels on an ordinate.
  [[nodiscard]] bool smears_fronts() const {
    const bool beam =
        problem_.left.type == BoundaryType::beam || problem_.right.type == BoundaryType::beam;
    return (beam && !plan_.beams_apart) ||
           (!problem_.manufactured && problem_.initial_flux.constant != 0.0);
  }

  /// At a smeared jump both runs are off by half its height, and they agree. A little way off they
  /// differ by a fifth of it.
  void allow_for_fronts(const Solution& fine, std::vector<Uncertainty>& uncertainty) const {
    const double stride = problem_.c * problem_.times.back() /
                          static_cast<double>(coarse_.solution.diagnostics.steps + 1);
    std::vector<double> around;
    for (const double x : settings_.points) {
      const double smear = std::max(stride, plan_.mesh.width(plan_.mesh.locate(x)));
      for (int i = -16; i <= 16; ++i) {
        around.push_back(std::clamp(x + smear * i / 8, problem_.x_left, problem_.x_right));
      }
    }
    for (std::size_t i = 0; i < uncertainty.size(); ++i) {
      const Uncertainty gap = difference(fine.profiles[i], coarse_.solution.profiles[i], around);
      for (const auto field : {&Uncertainty::energy, &Uncertainty::flux}) {
        double& largest = (uncertainty[i].*field).relative_max;
        largest = std::max(largest, 5 * (gap.*field).relative_max);
      }
    }
  }

  TransportSolution attempt() {
    const std::vector<Uncertainty> angular = settle_ordinates();
    RunPlan finer = plan_;
    finer.mesh = split_cells(plan_.mesh, std::vector<int>(plan_.mesh.cells(), 2));
    // Where half the ordinates did almost as well, these are already twice what is needed.
    if (worst_energy_error(angular, settings_.norm) > 0.2 * aim_) finer.ordinates *= 2;
    finer.step_tolerance /= step_refinement;
    OrdinatesRun fine = run(finer);
    round_work_ = fine.work + 2 * coarse_.work;

    TransportSolution result{.uncertainty = compare(fine.solution, coarse_.solution)};
    // At a few points two runs may agree by chance, so the step before has a say too.
    for (std::size_t i = 0; i < angular.size(); ++i) {
      result.uncertainty[i] = combined(
          result.uncertainty[i], angular[i],
          [](double last, double before) { return std::max(safety * last, before / 4) + 1e-13; });
    }
    if (smears_fronts()) allow_for_fronts(fine.solution, result.uncertainty);
    result.estimated_error = worst_energy_error(result.uncertainty, settings_.norm);
    result.tolerance_met = result.estimated_error <= settings_.tolerance;
    result.resolution = {finer.ordinates, finer.mesh.cells(), finer.degree,
                         fine.solution.diagnostics.steps};
    result.solution = std::move(fine.solution);
    return result;
  }

  /// Those of the points asked for where the last two runs disagree most.
  [[nodiscard]] std::vector<double> failing_points(const TransportSolution& last) const {
    std::vector<double> failing;
    for (std::size_t i = 0; i < problem_.times.size() && !plan_.integral_norm; ++i) {
      const auto fine = last.solution.profiles[i].sample(settings_.points);
      const auto coarse = coarse_.solution.profiles[i].sample(settings_.points);
      double largest = 0;
      for (const Sample& sample : fine) largest = std::max(largest, std::abs(sample.energy));
      for (std::size_t p = 0; p < fine.size(); ++p) {
        if (2 * safety * std::abs(fine[p].energy - coarse[p].energy) > aim_ * largest) {
          failing.push_back(settings_.points[p]);
        }
      }
    }
    return failing;
  }

  /// Into how many parts to split each cell.
  [[nodiscard]] std::vector<int> parts_needed(const TransportSolution& last, double reach) const {
    std::vector<double> errors(last.uncertainty.size());
    for (std::size_t i = 0; i < errors.size(); ++i)
      errors[i] = worst_energy_error({&last.uncertainty[i], 1}, settings_.norm);
    // In L1, and at a point some way off, a narrow cell does less harm than a wide one.
    const bool by_width = plan_.integral_norm || !settings_.points.empty();
    std::vector<int> parts = parts_by_blame(plan_.mesh, coarse_.roughness, errors, by_width, reach);
    for (const double x : failing_points(last)) {
      const int cell = plan_.mesh.locate(x);
      const int first = cell > 0 && x == plan_.mesh.edges[cell] ? cell - 1 : cell;
      for (int i = first; i <= cell; ++i) parts[i] = std::max(parts[i], 2);
    }
    return parts;
  }

  /// Prepares the next round, unless it would exceed the limit on work. One more run, with the
  /// coarse mesh and the fine steps, tells whether the steps or the mesh are to blame.
  bool refine(const TransportSolution& last) {
    if (!affordable(1.3 * round_work_, unknowns())) return false;
    aim_ = std::min(aim_, std::max(settings_.tolerance, last.estimated_error / 10));
    const double tolerance_before = plan_.step_tolerance;
    const double unknowns_before = unknowns();
    plan_.step_tolerance /= step_refinement;
    const OrdinatesRun between = run(plan_);
    const auto excess = [&](const Solution& a, const Solution& b) {
      return safety * worst_energy_error(compare(a, b), settings_.norm) / (0.45 * aim_);
    };
    const double in_time = excess(between.solution, coarse_.solution);
    const double in_space = excess(last.solution, between.solution);
    plan_.step_tolerance = tolerance_before / std::clamp(std::pow(in_time, 1.3), 1.0, 100.0);
    plan_.step_tolerance = std::clamp(plan_.step_tolerance, 1e-12, 0.3 * aim_);
    coarse_ = between;
    // If the last round hardly helped, the blame was misplaced: refine more of everything.
    const bool stalled =
        last.estimated_error > 0.6 * std::exchange(last_error_, last.estimated_error);
    if (stalled) plan_.ordinates = std::min(last.resolution.ordinates, max_ordinates / 2);
    if (in_space > 1 || in_time <= 1) {
      const double reach = std::clamp(0.5 / in_space, 0.01, 0.3) / (stalled ? 10 : 1);
      plan_.mesh = split_cells(plan_.mesh, parts_needed(last, reach));
    }
    const double growth =
        std::pow(tolerance_before / plan_.step_tolerance, 0.3) * unknowns() / unknowns_before;
    return affordable(growth * round_work_, unknowns());
  }

  const Problem& problem_;
  const TransportSettings& settings_;
  RunPlan plan_;  ///< of the coarser run
  double aim_;    ///< the error that this round is meant to reach
  OrdinatesRun coarse_;
  double last_error_ = std::numeric_limits<double>::infinity();
  double work_ = 0;
  double round_work_ = 0;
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
  validate(problem);
  if (!(settings.tolerance > 0 && settings.tolerance < 1)) {
    throw InputError(
        fmt::format("the tolerance must be between 0 and 1, not {:g}", settings.tolerance));
  }
  for (const double x : settings.points) {
    if (x >= problem.x_left && x <= problem.x_right) continue;
    throw InputError(fmt::format("{}: x = {:g} lies outside the domain", problem.name, x));
  }
  const auto groups = group_times(problem.times);
  TransportSolution whole{.tolerance_met = true};
  double work = 0;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    Problem part = problem;
    part.times = groups[i];
    TransportSettings share = settings;
    const double left = std::max(settings.work_limit - work, 0.2 * settings.work_limit);
    share.work_limit = i + 1 < groups.size() ? 0.7 * left : left;
    if (settings.progress) {
      share.progress = [&](double done) {
        settings.progress((static_cast<double>(i) + done) / static_cast<double>(groups.size()));
      };
    }
    TransportRefinement refinement(part, share);
    append_later(whole, refinement.solve());
    work += refinement.work();
  }
  if (settings.progress) settings.progress(1);
  return whole;
}

}  // namespace radverify
