#include "references/ordinates/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "radverify/errors.hpp"
#include "references/analytic/panels.hpp"
#include "references/ordinates/esdirk.hpp"
#include "references/sampling.hpp"

namespace radverify {
namespace {

/// The next Legendre mode of a field in a cell, from the decay of the last three.
double next_mode(const NodalGrid& grid, std::span<const double> field, int cell) {
  NodeValues m = grid.modes(field, cell);
  for (double& mode : m) mode = std::abs(mode);
  const double decay = m[4] + m[3] < m[3] + m[2] ? (m[4] + m[3]) / (m[3] + m[2]) : 1;
  return decay * std::max(m[4], 0.3 * decay * m[3]);
}

class OrdinatesMarch {
 public:
  OrdinatesMarch(const Problem& problem, const RunPlan& plan)
      : problem_(problem),
        plan_(plan),
        grid_(plan.mesh, plan.degree),
        norm_{grid_, plan.integral_norm},
        data_(problem, grid_, plan.ordinates, plan.beams_apart),
        beams_(plan.beams_apart ? std::make_shared<UncollidedBeams>(problem, grid_) : nullptr),
        implicit_(problem, data_, norm_, beams_.get()),
        stepper_(implicit_, norm_, iteration_tolerance()) {
    run_.roughness.assign(problem.times.size(), std::vector<double>(grid_.mesh.cells()));
    run_.solution.diagnostics = {.cells = grid_.mesh.cells(), .degree = plan.degree};
  }

  OrdinatesRun run() {
    const double end = problem_.times.back();
    EnergyBalance& balance = run_.solution.diagnostics.energy;
    balance.initial = stored_energy();
    if (problem_.times.front() == 0) {
      note_roughness();
      record();
    }
    std::vector<double> stops = problem_.times;
    stops.insert(stops.end(), problem_.switch_times.begin(), problem_.switch_times.end());
    for (const double stop : edges_between(0, end, stops)) {
      if (stop == 0) continue;
      advance_to(stop);
      if (std::ranges::binary_search(problem_.times, stop)) record();
    }
    std::vector<double> in_flight(grid_.size());
    if (beams_) beams_->project(end, in_flight);
    const std::vector<double>& tallies = stepper_.state().tallies;
    balance.final = stored_energy() + grid_.integral(in_flight);
    balance.inflow = tallies[inflow_tally] + grid_.integral(in_flight);
    balance.emitted = tallies[emitted_tally];
    balance.absorbed = tallies[absorbed_tally];
    return std::move(run_);
  }

 private:
  [[nodiscard]] bool controlled() const { return plan_.step_tolerance > 0; }

  /// Well below the error of the steps, or of the mesh. A manufactured solution may have none.
  [[nodiscard]] double iteration_tolerance() const {
    if (controlled()) return 0.1 * plan_.step_tolerance;
    if (problem_.manufactured) return 1e-13;
    return std::clamp(std::pow(plan_.mesh.cells(), -1 - plan_.degree), 1e-13, 1e-8);
  }

  [[nodiscard]] double stored_energy() const {
    return grid_.integral(stepper_.state().energy) + grid_.integral(stepper_.state().material);
  }

  [[nodiscard]] FieldSizes least_sizes() const {
    return plan_.sizes.empty() ? FieldSizes() : plan_.sizes[run_.sizes.size()];
  }

  /// Error control cannot see a burst in the data that falls between two stages.
  [[nodiscard]] double largest_step(double stop) const {
    if (!controlled()) return plan_.largest_step;
    const std::array ends{problem_.x_left, problem_.x_right};
    const auto entering = [](double sign) {
      std::vector<double> mu = gauss_legendre(64).points;
      for (double& each : mu) each = sign * (1 + each) / 2;
      return mu;
    };
    bool steady = true;
    for (const Coefficient* data : {&problem_.sigma_a, &problem_.sigma_s, &problem_.source}) {
      steady = steady && is_steady(*data, grid_.x, t_, stop);
    }
    for (const Boundary* side : {&problem_.left, &problem_.right}) {
      steady = steady && is_steady(side->energy, ends, t_, stop) &&
               is_steady(side->reduced_flux, ends, t_, stop) &&
               (side->intensity.constant ||
                is_steady(side->intensity, entering(side == &problem_.left ? 1 : -1), t_, stop));
    }
    // Both limits shrink with the tolerance, or two runs could agree by taking the same steps.
    return (stop - t_) * (steady ? 1.5 * std::pow(plan_.step_tolerance, 0.25)
                                 : 0.02 * std::pow(plan_.step_tolerance, 0.1));
  }

  void advance_to(double stop) {
    const TimeWindow window{just_after(t_, stop), stop * (1 - 1e-14)};
    const double largest = largest_step(stop);
    if (t_ == 0 || std::ranges::count(problem_.switch_times, t_) > 0) {
      dt_ = controlled() ? 0.01 * largest : std::min(largest, stop - t_);
      double nudge = 1e-5 * dt_;
      while (!stepper_.restart(t_, nudge, window, least_sizes()))
        require_progress(nudge *= 0.1, stop);
      t_ += nudge;
    }
    while (t_ < stop) {
      const double steps_left = std::ceil((stop - t_) / std::min(dt_, largest));
      const double dt = (stop - t_) / steps_left;
      const std::optional<double> error = stepper_.attempt(t_, dt, window, least_sizes());
      const double excess = !error ? 1e4 : controlled() ? *error / plan_.step_tolerance : 0;
      dt_ = dt * std::clamp(0.85 / std::sqrt(std::sqrt(excess)), 0.2, 4.0);
      require_progress(dt_, stop);
      if (!(excess <= 1)) continue;
      stepper_.accept();
      t_ = steps_left == 1 ? stop : t_ + dt;
      ++run_.solution.diagnostics.steps;
      if (controlled()) note_roughness();
      if (plan_.progress) plan_.progress(t_ / problem_.times.back());
    }
  }

  void require_progress(double dt, double stop) {
    // The work at a node beside the sweep is about that of 48 ordinates.
    const double unknowns =
        grid_.size() * (48.0 + headings * lane_count * data_.directions().packs());
    run_.work = static_cast<double>(implicit_.sweeps()) * unknowns;
    if (run_.work <= plan_.work_limit && dt > 1e-15 * t_ && dt > 1e-40 * stop) return;
    const std::vector<double>& energy = stepper_.state().energy;
    throw SolverError(fmt::format(
        "{}: discrete ordinates {} at t = {:g}, with the largest E at x = {:g}", problem_.name,
        run_.work > plan_.work_limit ? "ran past the limit on work"
                                     : "found no step that converges",
        t_, grid_.x[std::ranges::max_element(energy) - energy.begin()]));
  }

  void note_roughness() {
    const KineticState& state = stepper_.state();
    const FieldSizes size = implicit_.sizes(state, least_sizes());
    std::vector<double>& roughness = run_.roughness[run_.sizes.size()];
    // Early errors spread and fade before the next output.
    const double lasting = t_ > 0 ? t_ / problem_.times[run_.sizes.size()] : 1;
    for (int cell = 0; cell < grid_.mesh.cells(); ++cell) {
      double share = size.energy > 0 ? next_mode(grid_, state.energy, cell) / size.energy : 0;
      if (size.material > 0) {
        share = std::max(share, next_mode(grid_, state.material, cell) / size.material);
      }
      roughness[cell] = std::max(roughness[cell], lasting * share);
    }
  }

  void record() {
    const KineticState& state = stepper_.state();
    run_.sizes.push_back(implicit_.sizes(state, {}));
    run_.solution.profiles.push_back(make_profile(problem_, grid_, data_, state, beams_, t_));
    const std::vector<Sample> samples = run_.solution.profiles.back().sample(grid_.x);
    // Where E is below the scheme's error, the ratio of F to it means nothing.
    const double faint = 1e-3 * std::ranges::max(samples, {}, &Sample::energy).energy;
    double& largest = run_.solution.diagnostics.largest_reduced_flux;
    for (const Sample& sample : samples) {
      if (sample.energy <= faint) continue;
      largest = std::max(largest, std::abs(sample.flux) / (problem_.c * sample.energy));
    }
  }

  const Problem& problem_;
  const RunPlan& plan_;
  NodalGrid grid_;
  FieldNorm norm_;
  KineticData data_;
  std::shared_ptr<const UncollidedBeams> beams_;
  ImplicitStep implicit_;
  Esdirk stepper_;
  OrdinatesRun run_;
  double t_ = 0;
  double dt_ = 0;
};

/// Half a cell at the speed of light, and less where the error in time would otherwise fall more
/// slowly than that in space. Inflow that varies with time lowers the method's order to 3.
double fixed_step(const Problem& problem, int cells, int degree) {
  const auto varies = [](const Boundary& side) {
    return side.type == BoundaryType::exact || !side.energy.constant ||
           !side.reduced_flux.constant || !side.intensity.constant;
  };
  const double order = varies(problem.left) || varies(problem.right) ? 3 : ordinates_time_order;
  const double crossing = (problem.x_right - problem.x_left) / problem.c;
  return std::min(0.5 * crossing, 2 * problem.times.back()) / cells *
         std::pow(4.0 / cells, std::max(0.0, (degree + 1) / order - 1));
}

}  // namespace

OrdinatesRun run_ordinates(const Problem& problem, const RunPlan& plan) {
  const FlushSubnormals flush;
  return OrdinatesMarch(problem, plan).run();
}

Solution solve_ordinates(const Problem& problem, const OrdinatesSettings& settings) {
  validate(problem);
  const auto require = [](bool holds, const std::string& message) {
    if (!holds) throw InputError(message);
  };
  const int n = settings.ordinates;
  require(n >= 2 && n <= max_ordinates && n % 2 == 0,
          fmt::format("sN needs an even N from 2 to {}, not {}", max_ordinates, n));
  require(settings.degree >= 0 && settings.degree <= max_degree,
          fmt::format("the degree must be from 0 to {}, not {}", max_degree, settings.degree));
  require(settings.step_factor > 0 && settings.step_factor <= 1,
          "the step factor must be in (0, 1]");
  const int cells = settings.cells == 0 ? problem.cells : settings.cells;
  const RunPlan plan{
      .mesh = make_mesh(problem, cells),
      .degree = settings.degree,
      .ordinates = n,
      .largest_step = settings.step_factor * fixed_step(problem, cells, settings.degree),
      .progress = settings.progress};
  require(1.0 * cells * (settings.degree + 1) * n <= max_unknowns,
          fmt::format("s{} on {} cells has more than {:g} unknowns", n, cells, max_unknowns));
  require(
      problem.times.back() <= max_steps * plan.largest_step,
      fmt::format("{}: s{} would take more than {:g} steps; the transport model chooses its own",
                  problem.name, n, max_steps));
  return run_ordinates(problem, plan).solution;
}

}  // namespace radverify
