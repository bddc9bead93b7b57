#include "solver/imex/newton.hpp"
#include "solver/common/interrupt.hpp"

#include <algorithm>
#include <cmath>

namespace radverify {
namespace {

/// Of the values nearby: differences then lose as much to curvature as to round-off.
constexpr double increment_share = 3e-8;
/// An iteration that gains less than this factor gets a new Jacobian.
constexpr double slowest_contraction = 0.5;
/// In the caller's measure. A guess is seldom further off than the first, so an old Jacobian is to
/// blame. Below the second even an old one's step ends the iteration.
constexpr double largest_first_step = 200;
constexpr double converged_step = 1e-3;
/// Of the largest material energy.
constexpr double largest_material_step = 0.25;
/// By this share a step may differ from the one that the factors were made for.
constexpr double largest_step_mismatch = 0.15;
constexpr int most_jacobians = 6;
constexpr int most_iterations = 16;

}  // namespace

Newton::Newton(Discretisation& run, Rates& rates)
    : run_(run),
      grid_(run.grid),
      rates_(rates),
      width_(rates.row(rates.blocks)),
      linear_(run.is_linear()),
      block_scales_(rates.blocks),
      solved_(static_cast<std::size_t>(width_) * grid_.cells),
      values_(rates.make_rates()),
      shifted_values_(values_),
      inertia_(rates.make_unknowns()),
      residual_(inertia_),
      stiffness_(inertia_),
      shifted_(inertia_),
      increments_(grid_.rows(1)),
      change_(inertia_) {}

int Newton::neighbour(int cell, int slot) const {
  const int other = cell + slot - reach_;
  if (!grid_.periodic) return other < grid_.cells ? std::max(other, -1) : -1;
  return slot < grid_.cells ? (other + reach_ * grid_.cells) % grid_.cells : -1;
}

int Newton::colour_of(int cell) const {
  const int period = 2 * reach_ + 1;
  const int regular = grid_.periodic ? grid_.cells / period * period : grid_.cells;
  return cell < regular ? cell % period : cell - regular + std::min(period, regular);
}

int Newton::place_of(int cell) const {
  if (!grid_.periodic) return cell * width_;
  return (2 * cell < grid_.cells ? 2 * cell : 2 * (grid_.cells - cell) - 1) * width_;
}

double* Newton::column_of(int cell, int slot, int column) {
  const std::size_t block = static_cast<std::size_t>(cell) * (2 * reach_ + 1) + slot;
  return &jacobian_[(block * width_ + column) * width_];
}

void Newton::evaluate(const Stage& stage, const Rows& unknowns) {
  stop_if_interrupted();
  ++effort_;
  rates_.evaluate(unknowns, stage.t, values_);
  for_each_lane(rates_.row(rates_.evolving) * grid_.stride,
                [inertia = inertia_[0], u = unknowns[0], past = stage.past.unknowns[0],
                 pace = 1 / stage.gamma](int i) { inertia[i] = pace * (u[i] - past[i]); });
  if (!run_.problem.material) return;
  RowSum{{1, inertia_[0]}, {1, inertia_[rates_.row(rates_.material_block())]}}.write(
      inertia_[0], grid_.nodes * grid_.stride);
}

/// At a front the opacity falls by many decades. An old Jacobian would then take a large residual
/// for a small one, and a new one would follow the opacity instead of the balance that it enforces.
void Newton::weigh_stiff_rows(double gamma, Rows& residual) const {
  for (int block = 0; block < rates_.blocks; ++block) {
    const double* now = rates_.stiffness(block);
    if (now == nullptr) continue;
    for_each_lane(grid_.nodes * grid_.stride,
                  [=, then = stiffness_[rates_.row(block)], value = residual[rates_.row(block)]](
                      int i) { value[i] *= (1 + gamma * then[i]) / (1 + gamma * now[i]); });
  }
}

/// A dark cell beside a bright one needs an increment that the bright one's fluxes do not drown.
void Newton::choose_increments(const Rows& unknowns, int block) {
  const bool material = run_.problem.material && block == rates_.material_block();
  const int size = grid_.nodes * grid_.stride;
  const double* own = unknowns[rates_.row(block)];
  const double* kind = material ? own : unknowns[0];
  const double largest = row_largest(kind, size);
  const double scale = block_scales_[block] = largest > 0 ? largest : 1;
  for (int cell = 0; cell < grid_.cells; ++cell) {
    double nearby = negligible_share * scale;
    for (int n = 0; n < size; n += grid_.stride) {
      nearby = larger(nearby, std::abs(own[n + cell]));
      for (const int other : {cell + grid_.cells - 1, cell, cell + 1}) {
        nearby = larger(nearby, std::abs(kind[n + other % grid_.cells]));
      }
    }
    increments_[0][cell] = linear_ ? scale : increment_share * nearby;
  }
}

void Newton::store_columns(int column, int colour) {
  for (int cell = 0; cell < grid_.cells; ++cell) {
    if (colour_of(cell) != colour) continue;
    const double inverse = 1 / increments_[0][cell];
    double* slopes = &ledger_slopes_[2 * (static_cast<std::size_t>(cell) * width_ + column)];
    for (int slot = 0; slot <= 2 * reach_; ++slot) {
      const int other = neighbour(cell, slot);
      if (other < 0) continue;
      const double* difference = shifted_values_[0] + other;
      double* entries = column_of(cell, slot, column);
      for (int row = 0; row < width_; ++row)
        entries[row] = inverse * difference[row * grid_.stride];
      for (int i = 0; i < 2; ++i) slopes[i] += inverse * difference[(width_ + i) * grid_.stride];
    }
    make_conservative(cell, column, slopes[0] - slopes[1]);
  }
}

/// The change of the total energy's rate must be that of the ledger. Round-off in a difference
/// breaks that by far more than a long step may amplify.
void Newton::make_conservative(int cell, int column, double supplied) {
  int own = 0;
  for (int slot = 0; slot <= 2 * reach_; ++slot) {
    const int other = neighbour(cell, slot);
    if (other == cell) own = slot;
    for (int n = 0; n < grid_.nodes && other >= 0; ++n) {
      supplied -= grid_.node_volumes()[n * grid_.stride + other] * column_of(cell, slot, column)[n];
    }
  }
  for (int n = 0; n < grid_.nodes; ++n)
    column_of(cell, own, column)[n] += supplied / grid_.volumes()[cell];
}

void Newton::differentiate(const Stage& stage, const Rows& unknowns) {
  reach_ = rates_.reach();
  factored_gamma_ = 0;
  jacobian_.resize(solved_.size() * width_ * (2 * reach_ + 1));
  ledger_slopes_.assign(2 * solved_.size(), 0);
  for (int block = 0; block < rates_.blocks; ++block) {
    if (const double* now = rates_.stiffness(block)) {
      std::copy_n(now, grid_.nodes * grid_.stride, stiffness_[rates_.row(block)]);
    }
  }
  int colours = 0;
  for (int cell = 0; cell < grid_.cells; ++cell) colours = std::max(colours, colour_of(cell) + 1);
  const Tallies tallies = run_.tallies;
  shifted_ = unknowns;
  for (int column = 0; column < width_; ++column) {
    if (column % grid_.nodes == 0) choose_increments(unknowns, column / grid_.nodes);
    for (int colour = 0; colour < colours; ++colour) {
      for (int cell = 0; cell < grid_.cells; ++cell) {
        shifted_[column][cell] += colour_of(cell) == colour ? increments_[0][cell] : 0;
      }
      rates_.evaluate(shifted_, stage.t, shifted_values_);
      std::copy_n(unknowns[column], grid_.cells, shifted_[column]);
      RowSum{{1, shifted_values_[0]}, {-1, values_[0]}}.write(shifted_values_[0], values_.size());
      if (run_.problem.sigma_a.varies_with_temperature ||
          run_.problem.sigma_s.varies_with_temperature) {
        change_ = residual_;
        weigh_stiff_rows(stage.gamma, change_);
        RowSum{{1, change_[0]}, {-1, residual_[0]}}.write(change_[0], change_.size());
        RowSum{{1, shifted_values_[0]}, {1, change_[0]}}.write(shifted_values_[0], change_.size());
      }
      store_columns(column, colour);
    }
  }
  run_.tallies = tallies;
  effort_ += 1.3 * width_ * colours;
}

bool Newton::factor(double gamma) {
  const int band = (reach_ * (grid_.periodic ? 2 : 1) + 1) * width_ - 1;
  matrix_.reset(static_cast<int>(solved_.size()), band);
  for (int cell = 0; cell < grid_.cells; ++cell) {
    const int first = place_of(cell);
    for (int column = 0; column < width_; ++column) {
      const int block = column / grid_.nodes;
      const double scale = block_scales_[block];
      for (int slot = 0; slot <= 2 * reach_; ++slot) {
        const int other = neighbour(cell, slot);
        if (other < 0) continue;
        const double* entries = column_of(cell, slot, column);
        const int top = place_of(other);
        for (int row = 0; row < width_; ++row)
          matrix_.row(top + row)[first + column] = -scale * entries[row];
      }
      if (block >= rates_.evolving) continue;
      matrix_.row(first + column)[first + column] += scale / gamma;
      if (block == rates_.material_block()) {
        matrix_.row(first + column % grid_.nodes)[first + column] += scale / gamma;
      }
    }
  }
  effort_ += 2 + band * width_ / 30.0;
  factored_gamma_ = matrix_.factor() ? gamma : 0;
  return factored_gamma_ > 0;
}

void Newton::take_step(const Stage& stage, ImplicitState& state) {
  for (int cell = 0; cell < grid_.cells; ++cell) {
    for (int row = 0; row < width_; ++row) solved_[place_of(cell) + row] = residual_[row][cell];
  }
  matrix_.solve(solved_);
  effort_ += 0.5 + width_ / 12.0;
  std::array flows{row_sum(values_[width_], grid_.stride),
                   row_sum(values_[width_ + 1], grid_.stride)};
  for (int row = 0; row < width_; ++row) {
    const double scale = block_scales_[row / grid_.nodes];
    for (int cell = 0; cell < grid_.cells; ++cell) {
      const double change = scale * solved_[place_of(cell) + row];
      // So stretched, the change of the energy is what the ledger gets in this step.
      change_[row][cell] = change * stage.gamma / factored_gamma_;
      const double* slopes = &ledger_slopes_[2 * (static_cast<std::size_t>(cell) * width_ + row)];
      for (int i = 0; i < 2; ++i) flows[i] += slopes[i] * change;
    }
  }
  state.ledger = stage.past.ledger;
  state.ledger[ledger_inflow] += stage.gamma * flows[0];
  state.ledger[ledger_absorbed] += stage.gamma * flows[1];
  state.ledger[ledger_emitted] += stage.gamma * rates_.emitted_power();
}

/// A cold cell emits nothing to first order, so a step would pour far too much energy into it.
double Newton::trusted_share() const {
  if (!run_.problem.material) return 1;
  const int block = rates_.material_block();
  const double largest = row_largest(change_[rates_.row(block)], grid_.nodes * grid_.stride);
  return std::min(largest_material_step * block_scales_[block] / largest, 1.0);
}

bool Newton::solve(const ImplicitState& past, double gamma, double t, const Size& size,
                   ImplicitState& state) {
  const Stage stage{past, gamma, t};
  const Tallies tallies = run_.tallies;
  bool renew = reach_ == 0;
  double last = HUGE_VAL;
  for (int iteration = 0, jacobians = 0; iteration < most_iterations; ++iteration) {
    // Only the last iterate counts, and only once it is limited as a whole for its reduced flux.
    run_.tallies = tallies;
    evaluate(stage, state.unknowns);
    RowSum{{1, values_[0]}, {-1, inertia_[0]}}.write(residual_[0], residual_.size());
    if (renew) {
      if (++jacobians > most_jacobians) break;
      differentiate(stage, state.unknowns);
    } else {
      weigh_stiff_rows(gamma, residual_);
    }
    if (std::abs(factored_gamma_ - gamma) > largest_step_mismatch * gamma && !factor(gamma)) break;
    run_.tallies.largest_reduced_flux = tallies.largest_reduced_flux;
    take_step(stage, state);
    const double now = size(change_);
    const double contraction = now / last;
    if (!std::isfinite(now) && renew) break;
    const bool harmful = iteration == 0 ? !(now < largest_first_step) : !(contraction < 1);
    if (!renew && harmful && !(now < converged_step)) {
      renew = true;
      continue;
    }
    // Across a kink of a limiter or a clamp, whole steps go round in a cycle.
    const bool cycles = renew && jacobians > 1 && contraction > slowest_contraction && now > 1;
    const double share = linear_ ? 1 : std::min(trusted_share(), cycles ? 0.5 : 1);
    RowSum{{1, state.unknowns[0]}, {share, change_[0]}}.write(state.unknowns[0], change_.size());
    // What is left is about now * contraction / (1 - contraction).
    if (share == 1 && (now < (renew ? 1 : converged_step) ||
                       (iteration > 0 && now * (contraction + 0.05) < 1 - contraction))) {
      return true;
    }
    renew = contraction > slowest_contraction || share < 1;
    last = now;
  }
  reach_ = 0;
  run_.tallies = tallies;
  return false;
}

}  // namespace radverify
