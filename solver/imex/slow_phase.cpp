#include "solver/imex/slow_phase.hpp"

#include <algorithm>
#include <cmath>

#include "radverify/errors.hpp"
#include "solver/imex/multistep.hpp"

namespace radverify {
namespace {

constexpr int highest_order = max_multistep_order - 1;  // its error estimate takes one more level
/// Of the mesh's error, in each step.
constexpr double step_error_share = 0.03;
/// Where the mesh has no error, a step's is this share of the solution over cells^2, or the least.
constexpr double uniform_step_error = 1e-8;
constexpr double least_step_error = 2e-12;
/// Of a step's error, for the iteration that solves it.
constexpr double iteration_share = 0.3;
/// By order from 1: how much a step may exceed the last and leave the method stable.
constexpr std::array<double, highest_order> fastest_growth{5, 2, 1.5, 1.25};
/// Higher orders amplify waves of 1.3 to 10 steps a period. Such a wave settles at the allowed
/// error and holds the step for good. Steps that stall for that long then keep to this order, for
/// twice as long each time, until they have grown past the wave.
constexpr int damping_order = 2;
constexpr int stalled_steps = 50;
constexpr double growth_past_a_wave = 10;
/// What holds the step is that faint, and no part of the solution, if even the first order would
/// allow this share of the step.
constexpr double first_order_share = 0.1;
/// Of the energy, for each cell that light crosses in a step or a mean free path. In a periodic
/// domain only collisions damp a uniform flux, so the round-off of every face piles up in it.
constexpr double round_off_of_a_face = 1e-15;
/// What has faded to this share of its peak is not followed through further decades.
constexpr double faded_share = 1e-30;
constexpr double largest_matrix = 5e7;

MultistepWeights weights_at(double t, int count, double c, const auto& levels) {
  std::array<double, max_multistep_order> ages{};
  for (int j = 0; j < count; ++j) ages[j] = (t - levels[j].time) * c;
  return multistep_weights(std::span(ages).first(count));
}

}  // namespace

bool SlowPhase::affordable(const Discretisation& run) {
  const int width = run.ledger_row() + run.grid.nodes;
  return 1.0 * width * run.grid.cells < largest_matrix &&
         BandMatrix::storage(width * run.grid.cells, (run.grid.periodic ? 5 : 3) * width) <
             largest_matrix;
}

SlowPhase::SlowPhase(Discretisation& run, SchemeTerms& terms, OrdinaryStep ordinary)
    : run_(run),
      grid_(run.grid),
      rates_(run, terms, ordinary),
      newton_(run, rates_),
      ordinary_step_(ordinary.length / run.problem.c),
      past_{rates_.make_unknowns()},
      scratch_(past_.unknowns) {}

void SlowPhase::begin(const Rows& state, double t) {
  next_ = {{rates_.unknowns_of(state)}, t};
  std::copy_n(state[run_.ledger_row()], next_.ledger.size(), next_.ledger.begin());
  levels_ = {next_};
  order_ = 1;
  stall_ = {};
  step_ = std::max(ordinary_step_, 1e-14 * t);
}

Rows SlowPhase::state() const {
  Rows state = run_.make_state();
  rates_.write_state(levels_.front().unknowns, state);
  std::ranges::copy(levels_.front().ledger, state[run_.ledger_row()]);
  return state;
}

SlowPhase::Sizes SlowPhase::sizes_of(const Rows& unknowns) const {
  Sizes sizes{};
  for (int row = 0; row < rates_.row(rates_.evolving); ++row) {
    double sum = 0;
    for (int cell = 0; cell < grid_.cells; ++cell) {
      sum += grid_.widths()[cell] * std::abs(unknowns[row][cell]);
    }
    sizes[row >= run_.material_row() ? 1 : 0] += grid_.rule.weights[row % grid_.nodes] / 2 * sum;
  }
  return sizes;
}

SlowPhase::Sizes SlowPhase::mesh_error() const {
  const Rows modes = state();
  const int top = grid_.modes - 1;
  Rows traces = grid_.rows(2);
  Sizes sizes{};
  for (int block = 0; block < rates_.evolving; ++block) {
    const double* last = modes[rates_.row(block) + top];
    grid_.to_traces(modes[rates_.row(block)], traces[0]);
    for (int cell = 0; cell + 1 < grid_.cells; ++cell) {
      if (std::ranges::binary_search(run_.problem.breaks, grid_.mesh.edges[cell + 1])) continue;
      const double width = std::min(grid_.widths()[cell], grid_.widths()[cell + 1]);
      const auto scaled = [&](int j) {
        const double share = width * grid_.inverse_widths()[j];
        return share == 1 ? last[j] : last[j] * std::pow(share, top);
      };
      // Mode k + 1 is half the jump, or that difference over 2 (2k + 1) where the solution is
      // continuous. A mode's mean magnitude is about a third of it.
      const double twice = std::max(std::abs(traces[0][cell + 1] - traces[1][cell]),
                                    std::abs(scaled(cell + 1) - scaled(cell)) / (2 * top + 1));
      sizes[block == rates_.material_block() ? 1 : 0] += width * twice / 6;
    }
  }
  return sizes;
}

double SlowPhase::share_of(const Rows& change, Sizes allowed) const {
  const Sizes sizes = sizes_of(change);
  return sizes[0] / allowed[0] + sizes[1] / allowed[1];
}

void SlowPhase::extrapolate(int count, double t, Rows& unknowns) const {
  const MultistepWeights weights = weights_at(t, count, 1, levels_);
  RowSum sum;
  for (int j = 0; j < count; ++j) sum.add(weights.ahead[j], levels_[j].unknowns[0]);
  sum.write(unknowns[0], unknowns.size());
}

bool SlowPhase::solve(int order, double t, Sizes allowed) {
  const MultistepWeights weights = weights_at(t, order, run_.problem.c, levels_);
  RowSum sum;
  past_.ledger = {};
  for (int j = order - 1; j >= 0; --j) {
    sum.add(weights.past[j], levels_[j].unknowns[0]);
    for (std::size_t i = 0; i < past_.ledger.size(); ++i) {
      past_.ledger[i] += weights.past[j] * levels_[j].ledger[i];
    }
  }
  sum.write(past_.unknowns[0], past_.unknowns.size());
  extrapolate(std::min(order + 1, static_cast<int>(levels_.size())), t, next_.unknowns);
  try {
    rates_.hold(levels_.front().unknowns, t);
    const auto size = [&](const Rows& change) {
      return share_of(change, allowed) / iteration_share;
    };
    return newton_.solve(past_, weights.gamma, t, size, next_);
  } catch (const InputError&) {
    // A wild iterate may lead a formula astray. Data that are wrong stop the ordinary steps too.
    return false;
  }
}

/// What a step of that order would have erred by, over what is allowed.
double SlowPhase::error_of(int order, double t, Sizes allowed) {
  extrapolate(order + 1, t, scratch_);
  RowSum{{1, next_.unknowns[0]}, {-1, scratch_[0]}}.write(scratch_[0], scratch_.size());
  return share_of(scratch_, allowed) * weights_at(t, order, 1, levels_).gamma /
         (t - levels_[order].time);
}

void SlowPhase::accept(double t) {
  next_.time = t;
  const Sizes sizes = sizes_of(next_.unknowns);
  brightest_ = std::max(brightest_, sizes[0]);
  if (!run_.problem.material && sizes[0] < faded_share * brightest_) {
    next_.unknowns = rates_.make_unknowns();
    levels_.clear();
    order_ = 1;
    brightest_ = 0;
  }
  levels_.push_front(next_);
  if (levels_.size() > max_multistep_order) levels_.pop_back();
}

double SlowPhase::round_off(double step) const {
  if (!grid_.periodic || run_.moments == 1) return 0;
  const double* opacity = rates_.stiffness(1);
  const double mean_opacity = row_sum(opacity, grid_.cells) / grid_.cells;
  return round_off_of_a_face / (1 / (run_.problem.c * step) + mean_opacity) /
         grid_.mesh.smallest_width();
}

void SlowPhase::watch_for_stall(double t, double step, Sizes allowed) {
  if (step > growth_past_a_wave * stall_.step) stall_ = {step};
  if (stall_.damped_steps_left > 0) {
    --stall_.damped_steps_left;
    return;
  }
  if (++stall_.count % stalled_steps != 0 || std::ssize(levels_) <= highest_order) return;
  const auto growth_at = [&](int order) {
    return std::pow(0.5 / error_of(order, t, allowed), 1.0 / (order + 1));
  };
  if (order_ <= damping_order || growth_at(1) < first_order_share * growth_at(highest_order))
    return;
  stall_.step = step;
  stall_.damped_steps_left = stall_.damped_steps =
      std::max<std::int64_t>(2 * stall_.damped_steps, stalled_steps);
  order_ = damping_order;
  step_ = step * std::min(growth_at(damping_order), 1.0);
}

std::optional<double> SlowPhase::attempt(double stop, double longest) {
  const double from = levels_.front().time;
  const double steps_left = std::ceil((stop - from) / std::min(step_, longest) * (1 - 1e-12));
  const double t = steps_left <= 1 ? stop : from + (stop - from) / steps_left;
  const double step = t - from;
  if (!(step > 0)) return std::nullopt;

  const double floor = std::max(
      {uniform_step_error / (1.0 * grid_.cells * grid_.cells), least_step_error, round_off(step)});
  const Sizes sizes = sizes_of(levels_.front().unknowns);
  Sizes allowed = mesh_error();
  // Where the material holds most of the energy, its error is the radiation's too.
  allowed[0] += sizes[0] * allowed[1] / (sizes[0] + sizes[1] + 1e-200);
  for (std::size_t i = 0; i < allowed.size(); ++i) {
    allowed[i] = step_error_share * allowed[i] + floor * sizes[i] +
                 faded_share * (sizes[0] + sizes[1]) + 1e-200;
  }
  if (!solve(order_, t, allowed)) {
    step_ = step / 3;
    order_ = std::min(order_, 2);
    return std::nullopt;
  }
  // The first step is no longer than an ordinary one, and needs no test.
  const int known = static_cast<int>(levels_.size());
  const int taken = order_;
  bool accurate = true;
  double growth = known > 1 ? 0 : 2;
  for (int order = std::max(taken - 1, 1); order <= taken + 1 && order < known; ++order) {
    const double error = error_of(order, t, allowed);
    if (order == taken) accurate = error <= 1;
    if (order > taken && (!accurate || (stall_.damped_steps_left > 0 && order > damping_order)))
      break;
    // A change of order has to earn its risk.
    const double own = std::min(std::pow((order == taken ? 0.5 : 0.3) / error, 1.0 / (order + 1)),
                                fastest_growth[order - 1]);
    if (own > growth) growth = own, order_ = order;
  }
  // Equal steps share their matrix.
  if (growth >= 1 && growth < 1.2) growth = 1;
  step_ = step * (accurate ? std::max(growth, 0.2) : std::clamp(growth, 0.2, 0.8));
  if (!accurate) return std::nullopt;
  watch_for_stall(t, step, allowed);
  accept(t);
  return t;
}

std::optional<double> SlowPhase::relax(double step) {
  levels_.resize(1);
  levels_.front().time = 0;
  const Sizes sizes = sizes_of(levels_.front().unknowns);
  const double unit = grid_.mesh.edges.back() - grid_.mesh.edges.front();
  const double size = sizes[0] > 0 ? sizes[0] + sizes[1] : unit;
  // The way there need not be accurate: the iteration has only to stay below each step's change.
  const double allowed = std::clamp(1e-3 * last_change_, 1e-11, 1e-4) * size;
  if (!solve(1, step, {allowed, allowed})) return std::nullopt;
  RowSum{{1, next_.unknowns[0]}, {-1, levels_.front().unknowns[0]}}.write(scratch_[0],
                                                                          scratch_.size());
  const Sizes reached = sizes_of(next_.unknowns);
  const double whole = reached[0] + reached[1] + faded_share * brightest_ + 1e-200;
  last_change_ = share_of(scratch_, {whole, whole});
  brightest_ = std::max(brightest_, sizes[0]);
  accept(step);
  return last_change_;
}

}  // namespace radverify
