#include "references/ordinates/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "radverify/errors.hpp"
#include "references/ordinates/esdirk.hpp"
#include "references/sampling.hpp"
#include "solver/common/steady.hpp"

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
        grid_(plan.mesh, plan.degree, problem.geometry),
        norm_{grid_, plan.integral_norm},
        data_(problem, grid_, plan.ordinates, plan.cosine_power, plan.followed.beams),
        implicit_(problem, data_, norm_, plan.followed),
        run_{.mesh = plan.mesh, .lowest_cosine = data_.directions().cosine(0)} {
    const Directions& directions = data_.directions();
    for (int i = 0; i < directions.gauss_count; ++i) {
      run_.widest_gap =
          std::max(run_.widest_gap, directions.cosine(i) - (i > 0 ? directions.cosine(i - 1) : 0));
    }
    run_.roughness.assign(problem.times.size(), std::vector<double>(grid_.mesh.cells()));
    run_.solution.diagnostics = {.cells = grid_.mesh.cells(), .degree = plan.degree};
  }

  OrdinatesRun march() {
    Esdirk stepper(implicit_, norm_, iteration_tolerance());
    const KineticState& state = stepper.state();
    run_.totals.initial = grid_.integral(state.energy) + grid_.integral(state.uncollided_energy);
    run_.other_supply = grid_.integral(state.material);
    run_.solution.diagnostics.energy.initial = stored_energy(state);
    if (problem_.times.front() == 0) record(state);
    std::vector<double> stops = problem_.times;
    stops.insert(stops.end(), switches().begin(), switches().end());
    for (const double stop : edges_between(0, problem_.times.back(), stops)) {
      if (stop == 0) continue;
      advance_to(stepper, stop);
      if (std::ranges::binary_search(problem_.times, stop)) record(state);
    }
    close_books(state, 1);
    return std::move(run_);
  }

  /// One step of no end. An opacity that depends on T lags, so then the step is repeated.
  OrdinatesRun settle() {
    constexpr int most_repeats = 200;
    const double slowest = problem_.times.back();
    const bool lossless = is_closed(problem_) &&
                          (problem_.material || largest_value(problem_.sigma_a, problem_) == 0);
    // Without a loss the start is the steady state, and that step would have no one solution.
    const double step = (!lossless ? 1e30 : problem_.manufactured ? 1e3 : 1e-3) * slowest;
    KineticState start = implicit_.initial_state();
    KineticState state = start;
    const double tolerance = iteration_tolerance();
    double last = HUGE_VAL;
    for (int repeat = 0;; ++repeat) {
      std::vector<double> change = state.energy;
      const std::vector<double> material = state.material;
      const bool converged = implicit_.solve(0, step, start, state, tolerance, {});
      require_progress(repeat < most_repeats && std::isfinite(norm_(state.energy)) ? slowest : 0,
                       slowest, state);
      std::ranges::transform(change, state.energy, change.begin(), std::minus<>());
      const double moved = norm_(change) / std::max(norm_(state.energy), 1e-300);
      const bool lags = problem_.material || (lossless && problem_.manufactured);
      if (converged && (!lags || moved <= 10 * tolerance + implicit_.round_off(step))) break;
      for (std::size_t i = 0; moved > 0.8 * last && i < material.size(); ++i) {
        state.material[i] = std::lerp(material[i], state.material[i], 0.3);
      }
      last = moved;
      if (lossless) start = state, std::ranges::fill(start.tallies, 0);
    }
    run_.solution.diagnostics.steps = 1;
    run_.solution.diagnostics.energy.initial = stored_energy(state);
    t_ = slowest;
    record(state);
    close_books(state, (problem_.x_right - problem_.x_left) / problem_.c / step);
    return std::move(run_);
  }

 private:
  [[nodiscard]] bool controlled() const { return plan_.step_tolerance > 0; }

  [[nodiscard]] const std::vector<double>& switches() const {
    return plan_.map != nullptr ? plan_.map->switches[t_axis] : problem_.switch_times;
  }

  /// Well below the error of the steps, or of the mesh. A manufactured solution may have none.
  [[nodiscard]] double iteration_tolerance() const {
    if (controlled()) return 0.1 * plan_.step_tolerance;
    if (problem_.manufactured || plan_.steady) return 1e-13;
    return std::clamp(std::pow(plan_.mesh.cells(), -1 - plan_.degree), 1e-13, 1e-8);
  }

  [[nodiscard]] double stored_energy(const KineticState& state) const {
    return grid_.integral(state.energy) + grid_.integral(state.uncollided_energy) +
           grid_.integral(state.material);
  }

  /// `share` of the tallies counts.
  void close_books(const KineticState& state, double share) {
    EnergyBalance& balance = run_.solution.diagnostics.energy;
    balance.final = stored_energy(state);
    balance.inflow = share * state.tallies[inflow_tally];
    balance.emitted = run_.totals.emitted = share * state.tallies[emitted_tally];
    balance.absorbed = share * state.tallies[absorbed_tally];
    run_.totals.sent = share * state.tallies[sent_tally];
    run_.other_supply += share * state.tallies[other_sent_tally];
    run_.uncollided_energy = grid_.integral(state.uncollided_energy);
  }

  [[nodiscard]] FieldSizes least_sizes() const {
    return plan_.sizes.empty() ? FieldSizes() : plan_.sizes[run_.sizes.size()];
  }

  /// Early errors spread and fade before the next output: so much of one may be left.
  [[nodiscard]] double lasting_share(double t) const {
    return t > 0 ? t / problem_.times[run_.sizes.size()] : 1;
  }

  /// The next time at which a step must end: one of the plan's, or an edge of the data's map.
  [[nodiscard]] double next_landing(double stop) const {
    if (plan_.steps.empty() && plan_.map == nullptr) return stop;
    const std::vector<double>& times = plan_.steps.empty() ? plan_.map->edges[t_axis] : plan_.steps;
    const auto next = std::ranges::upper_bound(times, t_);
    return next == times.end() ? stop : std::min(*next, stop);
  }

  void advance_to(Esdirk& stepper, double stop) {
    const TimeWindow window{just_after(t_, stop), stop * (1 - 1e-14)};
    const bool planned = !plan_.steps.empty();
    // It shrinks with the tolerance, so that steps converge even where their control sees nothing.
    const double largest = controlled() ? (stop - t_) * 1.5 * std::pow(plan_.step_tolerance, 0.25)
                                        : plan_.largest_step;
    const bool restarts = t_ == 0 || std::ranges::binary_search(switches(), t_);
    for (bool first = true; t_ < stop; first = false) {
      const double landing = next_landing(stop);
      if (planned) dt_ = (landing - t_) / plan_.parts_of_steps;
      if (first && restarts) {
        if (!planned) dt_ = std::min(controlled() ? 0.01 * largest : largest, landing - t_);
        double nudge = 1e-5 * dt_;
        while (!stepper.restart(t_, nudge, window, least_sizes())) {
          require_progress(nudge *= 0.1, stop, stepper.state());
        }
        t_ += nudge;
      }
      step_to(stepper, landing, planned ? dt_ : largest, window);
    }
  }

  void step_to(Esdirk& stepper, double landing, double largest, TimeWindow window) {
    const bool chooses = controlled() && plan_.steps.empty();
    while (t_ < landing) {
      const double steps_left = std::ceil((landing - t_) / std::min(dt_, largest) * (1 - 1e-9));
      const double next = steps_left <= 1 ? landing : t_ + (landing - t_) / steps_left;
      const double dt = next - t_;
      const std::optional<double> error = stepper.attempt(t_, dt, window, least_sizes());
      const double weight = std::sqrt(std::max(lasting_share(next), 1e-4));
      const std::vector<double> lost = error ? lost_in_bands(stepper) : std::vector<double>();
      const double excess =
          !error     ? 1e2
          : !chooses ? 0
                     : std::max(weight * *error, share_of_energy(lost, stepper.proposed())) /
                           plan_.step_tolerance;
      const double growth = std::clamp(0.85 / std::sqrt(std::sqrt(excess)), 0.2, 4.0);
      // A step that was cut short to land says nothing against a longer one.
      dt_ = growth >= 1 ? std::max(dt_, dt * growth) : dt * growth;
      require_progress(dt_, landing, stepper.state());
      if (!(excess <= 1)) continue;
      stepper.accept();
      lost_.resize(lost.size());
      std::ranges::transform(lost_, lost, lost_.begin(), std::plus<>());
      t_ = next;
      run_.steps.push_back(t_);
      const double surviving = std::exp(-problem_.c * dt * implicit_.least_opacity());
      run_.wave_error = std::max(run_.wave_error, surviving * lasting_share(t_) * *error);
      ++run_.solution.diagnostics.steps;
      if (chooses) note_roughness(stepper.state());
      if (plan_.progress) plan_.progress(t_ / problem_.times.back());
    }
  }

  /// The error in e at each node; empty if the opacity has no bands.
  [[nodiscard]] std::vector<double> lost_in_bands(const Esdirk& stepper) const {
    std::vector<double> lost;
    for (int i = 0; plan_.bands != nullptr && i < grid_.size(); ++i) {
      lost.push_back(plan_.bands
                         ->passed_over(grid_.x[i], temperature_at(stepper.state(), i),
                                       temperature_at(stepper.proposed(), i))
                         .material);
    }
    return lost;
  }

  /// The optical depth of the bands that lie between nodes.
  [[nodiscard]] double depth_of_bands(const KineticState& state) const {
    double depth = 0;
    for (int i = 1; plan_.bands != nullptr && i < grid_.size(); ++i) {
      depth += (grid_.x[i] - grid_.x[i - 1]) *
               plan_.bands
                   ->passed_over(grid_.x[i], temperature_at(state, i - 1), temperature_at(state, i))
                   .opacity;
    }
    return depth;
  }

  [[nodiscard]] double temperature_at(const KineticState& state, int node) const {
    return problem_.material->temperature(std::abs(state.material[node]));
  }

  [[nodiscard]] double share_of_energy(std::span<const double> error,
                                       const KineticState& state) const {
    if (error.empty() || norm_(error) == 0) return 0;
    const FieldSizes size = implicit_.sizes(state, least_sizes());
    return norm_(error) / std::min(size.energy, size.material);
  }

  void require_progress(double dt, double stop, const KineticState& state) {
    run_.work = implicit_.effort() * work_of_sweep(plan_, problem_.geometry) + data_.work();
    if (run_.work <= plan_.work_limit && dt > 1e-15 * t_ && dt > 1e-40 * stop) return;
    throw SolverError(fmt::format(
        "{}: discrete ordinates {} {}, with the largest E at x = {:g}", problem_.name,
        run_.work > plan_.work_limit ? "ran past the limit on work"
                                     : "found no step that converges",
        plan_.steady ? "on the way to the steady state" : fmt::format("at t = {:g}", t_),
        grid_.x[std::ranges::max_element(state.energy) - state.energy.begin()]));
  }

  void note_roughness(const KineticState& state) {
    const FieldSizes size = implicit_.sizes(state, least_sizes());
    std::vector<double>& roughness = run_.roughness[run_.sizes.size()];
    const auto add = [&](std::span<const double> field, double weight) {
      for (int cell = 0; cell < grid_.mesh.cells() && !field.empty() && std::isfinite(weight);
           ++cell) {
        roughness[cell] = std::max(roughness[cell], weight * next_mode(grid_, field, cell));
      }
    };
    const double lasting = lasting_share(t_);
    add(state.energy, lasting / size.energy);
    add(state.uncollided_energy, uncollided_weight * lasting / size.energy);
    // The material stays where it is, so whatever lasts of its roughness is there at the end.
    add(state.material, std::pow(lasting, 8) / size.material);
  }

  void record(const KineticState& state) {
    if (controlled()) note_roughness(state);
    run_.band_error = std::max(
        run_.band_error, plan_.steady ? depth_of_bands(state) : share_of_energy(lost_, state));
    run_.sizes.push_back(implicit_.sizes(state, {}));
    run_.solution.profiles.push_back(make_profile(problem_, grid_, data_, state, t_));
  }

  const Problem& problem_;
  const RunPlan& plan_;
  NodalGrid grid_;
  FieldNorm norm_;
  KineticData data_;
  ImplicitStep implicit_;
  OrdinatesRun run_;
  std::vector<double> lost_;  ///< the sum of `lost_in_bands` over the steps
  double t_ = 0;
  double dt_ = 0;
};

}  // namespace

int ordinates_in_packs(const Problem& problem, Followed followed, int packs) {
  return headings * (packs * lane_count - (needs_beam_direction(problem, followed.beams) ? 1 : 0));
}

double work_of_sweep(const RunPlan& plan, Geometry geometry) {
  // The work at a node beside the sweep is about that of 48 ordinates. A sphere couples them.
  const double of_ordinate = geometry == Geometry::sphere ? 12 : 1;
  return 1.0 * plan.mesh.cells() * (plan.degree + 1) * (48 + of_ordinate * plan.ordinates);
}

OrdinatesRun run_ordinates(const Problem& problem, const RunPlan& plan) {
  const FlushSubnormals flush;
  OrdinatesMarch march(problem, plan);
  return plan.steady ? march.settle() : march.march();
}

}  // namespace radverify
