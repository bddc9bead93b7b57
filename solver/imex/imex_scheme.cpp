// The default scheme: semi-implicit backward differences in time. Transport is explicit; collisions
// and the corrections of perturbed closures are implicit, so the step depends on the mesh alone.
#include <algorithm>
#include <cmath>
#include <optional>

#include "solver/imex/multistep.hpp"
#include "solver/imex/slow_phase.hpp"
#include "solver/state/integrator.hpp"
#include "solver/system/initial_state.hpp"

namespace radverify {
namespace {

/// Of the step that transport alone allows. A nonlinear correction's extrapolated coefficients add
/// to the explicit terms, most of all near beams and fronts.
constexpr double corrected_step_share = 0.7;

int chosen_order(const Discretisation& run) {
  const Stepper stepper = run.settings.stepper;
  if (stepper != Stepper::automatic) {
    return 1 + static_cast<int>(stepper) - static_cast<int>(Stepper::sbdf1);
  }
  // Below order 3 the steps would be longer, but the error in time would rival that in space.
  // At order 5 extrapolated coefficients ring in strong flows.
  return std::clamp(run.settings.degree + 1, 3, has_nonlinear_correction(run.closure) ? 4 : 5);
}

double courant_number(const Discretisation& run, int order) {
  return multistep_courant_number(run.settings.degree, order) *
         (has_nonlinear_correction(run.closure) ? corrected_step_share : 1);
}

/// The width that sets the step. Near a sphere's centre, moment N turns at a rate of about N / r,
/// which for many moments is faster than anything that a cell's width allows.
double limiting_width(const Discretisation& run) {
  constexpr double margin_in_order = 0.7;
  const Grid& grid = run.grid;
  const double turning = (run.closure.order + margin_in_order) * grid.curvatures()[0];
  return std::min(grid.mesh.smallest_width(), grid.modes * (grid.modes + 1) / turning);
}

class ImexScheme final : public Integrator {
 public:
  explicit ImexScheme(Discretisation& run)
      : run_(run),
        grid_(run.grid),
        order_(chosen_order(run)),
        stable_step_(courant_number(run, order_) * limiting_width(run) / run.problem.c),
        terms_(run),
        material_(grid_.rows(grid_.nodes)),
        scratch_(material_) {
    const Level blank{.state = run.make_state(),
                      .divergence = run.make_state(),
                      .record = terms_.correction ? terms_.correction->make_record() : Rows()};
    levels_.assign(order_ + 1, blank);
    levels_[0].state = initial_state(run);
    terms_.limiter(levels_[0].state, 0);
  }

  void restart(double t, double horizon) override {
    start_ = t;
    first_step_ = std::max(1e-4 * std::min(stable_step_, horizon), 1e-12 * t);
    known_ = 1;
    Level& level = levels_[0];
    guess_material({.order = 1, .ahead = {1}}, 0);
    terms_.medium.update(t, material_[0]);
    record(level, t);
    if (!terms_.correction) return;
    // A step of no length finds the correction, which the face fluxes need.
    terms_.collisions.exchange_energy(level.state, 0);
    correct(level.state, {.order = 1, .ahead = {1}}, 0, t);
    record(level, t);
  }

  double stable_step() override { return stable_step_; }

  /// Steps start tiny, at order 1, and then are at most a twentieth of the time since the start.
  /// That keeps the order, and follows what the data set off however fast it is.
  [[nodiscard]] double next_step(double t, double stable) const override {
    const double step =
        std::min(stable, run_.settings.step_factor * std::max(first_step_, (t - start_) / 20));
    return known_ == 1 ? step : std::min(step, 1.1 * last_step());
  }

  void step(double t, double next) override {
    std::array<double, max_multistep_order> ages{};
    for (int j = 0; j < known_; ++j) ages[j] = (next - levels_[j].time) * run_.problem.c;
    const MultistepWeights weights = multistep_weights(std::span(ages).first(known_));
    std::rotate(levels_.begin(), levels_.end() - 1, levels_.end());
    Rows& state = levels_[0].state;

    RowSum sum;
    for (int j = 0; j < known_; ++j) {
      sum.add(-weights.gamma * weights.ahead[j], levels_[j + 1].divergence[0]);
    }
    for (int j = known_ - 1; j >= 0; --j) sum.add(weights.past[j], levels_[j + 1].state[0]);
    sum.write(state[0], state.size());
    solve_implicit_terms(state, weights, next);
    limit(state, next);
    record(levels_[0], next);

    known_ = std::min(known_ + 1, order_);
    // Two outputs a few ulps apart leave levels too close to extrapolate from.
    if (next - t < 1e-13 * next) restart(next, stable_step_);
  }

  Snapshot snapshot(double /*t*/) override {
    Snapshot snapshot{levels_[0].state, scratch_, scratch_};
    RowSum flux{{1, terms_.system.flux(run_.closure.order)}};
    if (terms_.correction) {
      flux.add(1, terms_.correction->solver().correction());
      std::copy_n(terms_.correction->solver().delta(), scratch_.size(), snapshot.delta[0]);
    }
    flux.write(snapshot.last_flux[0], scratch_.size());
    return snapshot;
  }

  SlowSteps* slow_steps() override {
    if (!slow_phase_ && SlowPhase::affordable(run_)) {
      const double length = stable_step_ * run_.problem.c;
      const std::array ages{length, 2 * length, 3 * length, 4 * length, 5 * length};
      slow_phase_.emplace(
          run_, terms_,
          OrdinaryStep{length, multistep_weights(std::span(ages).first(order_)).gamma, order_});
    }
    return slow_phase_ ? &*slow_phase_ : nullptr;
  }

  void resume(const Rows& state, double t) override {
    levels_[0].state = state;
    limit(levels_[0].state, t);
    restart(t, stable_step_);
  }

 private:
  struct Level {
    double time = 0;
    Rows state;
    Rows divergence;  ///< of the explicit fluxes
    Rows record;      ///< of the correction's coefficients
    std::vector<Wall> walls;
  };

  [[nodiscard]] double last_step() const { return levels_[0].time - levels_[1].time; }

  /// Diffusion undoes what a limiter does to the last moment, by a correction far larger than the
  /// change. That disturbs the neighbours enough to be limited in turn, and a checkerboard grows.
  void limit(Rows& state, double t) {
    const std::optional<Correction>& correction = terms_.correction;
    terms_.limiter(state, t,
                   correction ? LimiterShares{correction->diffusive_share(), correction->shocked()}
                              : LimiterShares());
  }

  /// Extrapolates the material energy to the nodes, from the levels that start at `latest`.
  void guess_material(const MultistepWeights& weights, int latest) {
    if (!run_.problem.material || !(terms_.medium.depends_on_temperature() || run_.moments == 1))
      return;
    RowSum sum;
    for (int j = 0; j < weights.order; ++j) {
      sum.add(weights.ahead[j], levels_[latest + j].state[run_.material_row()]);
    }
    sum.write(scratch_[0], scratch_.size());
    grid_.to_nodes(scratch_[0], material_[0]);
    // Behind a jump the extrapolation could go negative, where an opacity may be infinite.
    grid_.to_nodes(levels_[latest].state[run_.material_row()], scratch_[0]);
    for_each_lane(material_.size(), [guess = material_[0], last = scratch_[0]](int i) {
      guess[i] = larger(guess[i], last[i] / 2);
    });
  }

  void solve_implicit_terms(Rows& state, const MultistepWeights& weights, double t) {
    const int last = run_.closure.order;
    const double gamma = weights.gamma;
    guess_material(weights, 1);
    terms_.medium.update(t, material_[0]);
    terms_.collisions.add_sources(state, gamma);
    // Each moment's correction needs the moments below it at the new time.
    for (int l = 0; l <= last; ++l) {
      if (l == last && terms_.correction) correct(state, weights, 1, t);
      if (l == 0) {
        terms_.collisions.exchange_energy(state, gamma);
      } else {
        terms_.collisions.damp(state, l, gamma);
      }
    }
  }

  EndCondition condition_at(const End& end, const Rows& state, const MultistepWeights& weights,
                            int latest, double t) {
    if (const std::optional<EndCondition> known = terms_.ends.condition(end, state, t))
      return *known;
    EndCondition ahead;
    for (int j = 0; j < weights.order; ++j) {
      const std::vector<Wall>& walls = levels_[latest + j].walls;
      const auto past = std::ranges::find_if(walls, [&](const Wall& wall) {
        return wall.end.face == end.face && wall.end.side == end.side;
      });
      if (past == walls.end()) return {};  // the edge of a void that has just moved here
      // An end lets go of the last moment when z reaches its upper bound. The z that was solved for
      // until then must not be extrapolated: each step would feed it back many times over.
      const EndCondition& then = past->condition;
      ahead.transfer += weights.ahead[j] * then.transfer;
      ahead.value += weights.ahead[j] * (then.prescribed ? then.upper : then.value);
    }
    ahead.transfer = larger(ahead.transfer, 0);
    return ahead;
  }

  /// Extrapolates from the levels that start at `latest`.
  void correct(Rows& state, const MultistepWeights& weights, int latest, double t) {
    RowSum ahead;
    for (int j = 0; j < weights.order; ++j)
      ahead.add(weights.ahead[j], levels_[latest + j].record[0]);
    walls_.clear();
    for (const End& end : terms_.ends.all())
      walls_.push_back({end, condition_at(end, state, weights, latest, t)});
    terms_.add_mirrors(walls_);
    terms_.correction->apply(state, ahead, walls_, weights.gamma, t, material_[0]);
  }

  /// Evaluates the explicit terms of a level's state.
  void record(Level& level, double t) {
    level.time = t;
    terms_.system.evaluate(level.state);
    if (terms_.correction) terms_.correction->record_coefficients(level.record);
    terms_.write_divergence(t, true, level.walls, level.divergence);
  }

  Discretisation& run_;
  const Grid& grid_;
  const int order_;
  const double stable_step_;
  SchemeTerms terms_;
  std::optional<SlowPhase> slow_phase_;
  std::vector<Wall> walls_;
  std::vector<Level> levels_;  ///< the latest first
  int known_ = 0;              ///< levels that the next step may use
  double start_ = 0;
  double first_step_ = 0;
  Rows material_;
  Rows scratch_;
};

}  // namespace

std::unique_ptr<Integrator> make_imex_scheme(Discretisation& run) {
  return std::make_unique<ImexScheme>(run);
}

}  // namespace radverify
