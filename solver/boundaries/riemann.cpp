#include "solver/boundaries/riemann.hpp"

#include <array>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

#include "solver/closures/eddington_closure.hpp"

namespace radverify {
namespace {

/// 1 - |f| is 3e-8 there.
constexpr double largest_rapidity = 9;
constexpr int rapidity_intervals = 1024;
constexpr double rapidity_step = 2 * largest_rapidity / rapidity_intervals;

/// The root of a falling function, searched outwards from [low, high]; the largest rapidity on that
/// side if there is none.
template <class Function>
double falling_root(const Function& function, double low, double high) {
  double at_low = function(low);
  double at_high = high == low ? at_low : function(high);
  for (double step = std::abs(at_low) + std::abs(at_high); at_low < 0 || at_high > 0; step *= 2) {
    if (at_low < 0) {
      if (low == -largest_rapidity) return low;
      high = std::exchange(low, std::max(low - step - 1e-15, -largest_rapidity));
      at_high = std::exchange(at_low, function(low));
    } else {
      if (high == largest_rapidity) return high;
      low = std::exchange(high, std::min(high + step + 1e-15, largest_rapidity));
      at_low = std::exchange(at_high, function(high));
    }
  }
  const auto close = [](double a, double b) { return b - a < 4e-15; };
  if (close(low, high) || std::isnan(at_low + at_high)) return low;
  std::uintmax_t iterations = 50;
  const auto [below, above] =
      boost::math::tools::toms748_solve(function, low, high, at_low, at_high, close, iterations);
  return (below + above) / 2;
}

}  // namespace

RiemannSolver::RiemannSolver(const Closure& closure) : closure_(closure), invariants_{0} {
  // Along a rarefaction dF = speed dE, so d(log E)/dz = (1 - f^2) / (speed - f).
  for (int i = 0; i < rapidity_intervals; ++i) {
    const double z = (i + 0.5) * rapidity_step - largest_rapidity;
    const double f = std::tanh(z);
    const double lag = std::min(slow_speed(z) - f, -1e-12);
    invariants_.push_back(invariants_.back() + rapidity_step * (1 - f * f) / lag);
  }
  sonic_z_ = falling_root([this](double z) { return -slow_speed(z); }, 0, 1);
}

Dual RiemannSolver::eddington_factor(double f) const {
  return closure_.at(std::array{Dual(1), Dual(f, 1)}).flux;
}

double RiemannSolver::slow_speed(double z) const {
  const double f = std::tanh(z);
  return wave_speeds(f, eddington_factor(f)).slow;
}

double RiemannSolver::invariant(double z) const {
  const double place = (z + largest_rapidity) / rapidity_step;
  const int below = std::min(static_cast<int>(place), rapidity_intervals - 1);
  return std::lerp(invariants_[below], invariants_[below + 1], place - below);
}

/// log E of the state with rapidity z that a slow wave joins to `ahead`, which lies to its left.
double RiemannSolver::log_energy_behind(State ahead, double z) const {
  // A weak shock follows the rarefaction's curve to third order.
  if (z > ahead.z - 1e-3) return ahead.log_energy + invariant(z) - invariant(ahead.z);
  // The jump conditions give (dF)^2 = dE dP, a quadratic in the ratio of the energies.
  const auto spread = [this](double f) {
    return std::sqrt(std::max(eddington_factor(f).value - f * f, 1e-16));
  };
  const double f = std::tanh(z);
  const double f_ahead = std::tanh(ahead.z);
  const double s = spread(f);
  const double s_ahead = spread(f_ahead);
  const double ratio =
      (std::hypot(s - s_ahead, f - f_ahead) + std::hypot(s + s_ahead, f - f_ahead)) / (2 * s);
  return ahead.log_energy + 2 * std::log(ratio);
}

/// For a middle state that moves right, so that only the slow wave can reach the origin.
RiemannSolver::State RiemannSolver::state_at_origin(State left, State middle) const {
  if (middle.z < left.z - 1e-3) {
    const double ratio = std::exp(middle.log_energy - left.log_energy);
    const bool moves_right = ratio * std::tanh(middle.z) >= std::tanh(left.z);
    return moves_right ? left : middle;
  }
  if (left.z >= sonic_z_) return left;
  return middle.z > sonic_z_ ? State{log_energy_behind(left, sonic_z_), sonic_z_} : middle;
}

RiemannSolver::State RiemannSolver::state_of(TwoMoments moments, double unit, double direction) {
  const double z = std::atanh(direction * reduced_flux(moments.energy, moments.flux));
  return {std::log(std::max(moments.energy / unit, 1e-100)),
          clamped(z, -largest_rapidity, largest_rapidity)};
}

RiemannState RiemannSolver::moments_of(State state, double unit, double direction) const {
  const double energy = unit * std::exp(state.log_energy);
  const double f = std::tanh(state.z);
  return {energy, direction * f * energy, eddington_factor(f).value * energy};
}

RiemannState RiemannSolver::solve(TwoMoments left, TwoMoments right) const {
  const double unit = std::max(left.energy, right.energy);
  if (!(unit > 1e-290)) return {};
  // The fast wave is the mirror image of a slow one.
  const State from_left = state_of(left, unit, 1);
  const State from_right = state_of(right, unit, -1);
  const double z = falling_root(
      [&](double at) {
        return log_energy_behind(from_left, at) - log_energy_behind(from_right, -at);
      },
      std::min(from_left.z, -from_right.z), std::max(from_left.z, -from_right.z));
  const double direction = z >= 0 ? 1 : -1;
  const State upwind = z >= 0 ? from_left : from_right;
  return moments_of(state_at_origin(upwind, {log_energy_behind(upwind, std::abs(z)), std::abs(z)}),
                    unit, direction);
}

RiemannState RiemannSolver::meet(TwoMoments inside,
                                 const std::function<WallCondition(double)>& condition) const {
  const WallCondition at_sonic = condition(sonic_reduced_flux());
  const double choked = at_sonic.supply / at_sonic.weight;
  const double unit = std::max(inside.energy, choked);
  if (!(unit > 1e-290)) return {};
  const State mirrored = state_of(inside, unit, -1);
  const auto energy_at = [&](double z) { return unit * std::exp(log_energy_behind(mirrored, -z)); };
  if (energy_at(sonic_z_) <= choked) return moments_of({0, sonic_z_}, choked, 1);
  const auto shortfall = [&](double z) {
    const auto [weight, supply] = condition(std::tanh(z));
    return (supply - weight * energy_at(z)) / unit;
  };
  // Past the sonic point nothing of the condition reaches the end, so the search stops there.
  const double start = clamped(-mirrored.z, -sonic_z_, sonic_z_);
  const bool outflow_is_free = mirrored.z <= sonic_z_ && shortfall(-sonic_z_) <= 0;
  const double z = outflow_is_free
                       ? -sonic_z_
                       : falling_root([&](double at) { return shortfall(std::min(at, sonic_z_)); },
                                      start, start);
  const State middle{log_energy_behind(mirrored, -z), -z};
  return moments_of(z >= 0 ? middle : state_at_origin(mirrored, middle), unit, -1);
}

}  // namespace radverify
