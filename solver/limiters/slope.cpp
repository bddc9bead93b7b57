#include "solver/limiters/slope.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "solver/closures/eddington_closure.hpp"
#include "solver/common/limits.hpp"

namespace radverify {
namespace {

double minmod(double a, double b, double c) {
  return larger(smaller(smaller(a, b), c), 0) + smaller(larger(larger(a, b), c), 0);
}

/// What the limiter adds to each mode of a cell. From the top down, a mode that is steeper than the
/// `reach` times the differences of the mode below is cut, and the first that needs no cut ends the
/// descent.
template <int Modes>
std::array<double, Modes> moment_limiter_change(const std::array<double, Modes>& left,
                                                const std::array<double, Modes>& own,
                                                const std::array<double, Modes>& right,
                                                double reach) {
  std::array<double, Modes> change{};
  double descending = 1;
  unrolled<Modes - 1>([&](int step) {
    const int m = Modes - 1 - step;
    const double share = reach / (2 * m - 1);
    const double ahead = share * (right[m - 1] - own[m - 1]);
    const double behind = share * (own[m - 1] - left[m - 1]);
    const double strict = minmod(own[m], ahead, behind);
    // Against the neighbours' ends instead of their means, which spares smooth extrema.
    const double lenient = minmod(own[m], ahead - right[m], behind - left[m]);
    descending = strict == own[m] ? 0 : descending;
    change[m] = descending * ((std::abs(strict) < std::abs(lenient) ? lenient : strict) - own[m]);
  });
  return change;
}

/// The two waves become one as |f| tends to 1, and their variables useless.
constexpr double largest_characteristic_f = 0.9;
constexpr int speed_samples = 513;

/// By degree from 1: the jump at a face, over the step between the two means, that a resolved
/// solution stays below.
constexpr std::array smooth_jump{0.1, 0.025, 0.006, 0.0015};
/// At a smooth extremum there is no step; this share of E stands in for it.
constexpr std::array extremum_step{0.03, 0.012, 0.005, 0.002};
/// Of the largest E. Smaller steps, far ahead of a front, are not worth limiting.
constexpr double negligible_step = 4e-6;

Limiter chosen_limiter(const Discretisation& run) {
  const Closure& closure = run.closure;
  if (run.settings.limiter != Limiter::automatic) return run.settings.limiter;
  if (run.settings.scheme == Scheme::paper) {
    return closure.perturbed ? Limiter::components : Limiter::characteristic;
  }
  // A linear scheme is stable without one, and a diffusion model has no shocks. Limiting more than
  // two moments one by one pushes them out of the realizable set, and does more harm than good.
  return closure.linear || closure.order != 1 ? Limiter::none : Limiter::characteristic;
}

}  // namespace

SlopeLimiter::SlopeLimiter(Discretisation& run)
    : run_(run),
      enabled_(chosen_limiter(run) != Limiter::none && run.grid.modes > 1),
      weight_(run.grid.rows(1)),
      ratios_(run.grid.rows(2)),
      mixing_(run.grid.rows(4)),
      traces_(run.grid.rows(4)),
      jumps_(run.grid.rows(2)),
      changed_(run.grid.rows(1)),
      copy_(2 * run.grid.modes, run.grid.stride + lane_count),
      spare_(run.grid.rows(run.grid.modes)) {
  const Grid& grid = run.grid;
  for (int cell = 0; cell < grid.cells; ++cell) {
    weight_[0][cell] = 1;
    for (int side = 0; side < 2; ++side) {
      const int other = cell + 2 * side - 1;
      const int neighbour =
          grid.periodic ? (other + grid.cells) % grid.cells : std::clamp(other, 0, grid.cells - 1);
      ratios_[side][cell] = grid.mesh.width(cell) / grid.mesh.width(neighbour);
    }
  }
  std::fill_n(mixing_[0], grid.stride, 1.0);
  std::fill_n(mixing_[3], grid.stride, 1.0);
  if (chosen_limiter(run) != Limiter::characteristic || run.moments != 2) return;
  for (int i = 0; i < speed_samples; ++i) {
    const double f = largest_characteristic_f * (2.0 * i / (speed_samples - 1) - 1);
    const Dual chi = run.closure.at(std::array{Dual(1), Dual(f, 1)}).flux;
    slow_speeds_.push_back(wave_speeds(f, chi).slow);
  }
}

void SlopeLimiter::find_troubled_cells(const Rows& state) {
  // At a face of a resolved solution the jump is far smaller than the step between the two means,
  // and in thick cells the solution is continuous. At a shock neither holds.
  const Grid& grid = run_.grid;
  const int stride = grid.stride;
  const double* energy = state[0];
  const double* flux = state[run_.moment_row(std::min(1, run_.closure.order))];
  grid.to_traces(energy, traces_[0]);
  grid.to_traces(flux, traces_[2]);
  const double level_share = extremum_step[grid.modes - 2];
  const double floor = negligible_step * run_.energy_scale + 1e-300;
  grid.join_traces(0, 1, jumps_[0], [=, u = traces_[0], v = traces_[2]](int left, int right, int) {
    return std::abs(u[right] - u[left]) + std::abs(v[right] - v[left]);
  });
  grid.join_traces(0, 0, jumps_[1], [=](int left, int right, int) {
    const double step = std::abs(energy[right] - energy[left]) + std::abs(flux[right] - flux[left]);
    return step + level_share * (std::abs(energy[left]) + std::abs(energy[right])) + floor;
  });
  for_each_lane(stride, [smooth = smooth_jump[grid.modes - 2], jump = jumps_[0], step = jumps_[1],
                         weight = weight_[0]](int j) {
    // The limiter changes the jumps by about a step times its weight. On a steeper ramp that loop
    // would chatter, and amplify round-off until a symmetric problem has an asymmetric solution.
    weight[j] = clamped((jump[j] + jump[j + 1]) / (step[j] + step[j + 1]) - smooth, 0, 1);
  });
  std::fill(weight_[0] + grid.cells, weight_[0] + stride, 0.0);
}

void SlopeLimiter::copy_with_ghosts(const Rows& state, int first, int count) {
  const Grid& grid = run_.grid;
  for (int row = 0; row < count * grid.modes; ++row) {
    const double* from = state[run_.moment_row(first) + row];
    double* to = copy_[row];
    std::copy_n(from, grid.cells, to);
    for (const End& end : grid.ends()) {
      const int outward = static_cast<int>(end.normal);
      double& ghost = to[end.cell + outward];
      if (grid.periodic) {
        ghost = from[grid.cells - 1 - end.cell];
      } else if (run_.boundary(end).type == BoundaryType::reflecting) {
        const bool odd = (first + row / grid.modes + row % grid.modes) % 2 == 1;
        ghost = odd ? -from[end.cell] : from[end.cell];
      } else {
        ghost = 2 * from[end.cell] - from[grid.cells > 1 ? end.cell - outward : end.cell];
      }
    }
  }
}

void SlopeLimiter::choose_characteristics(const Rows& state, int begin, int end) {
  const auto slow_speed = [&](double f) {
    const double place =
        (clamped(f / largest_characteristic_f, -1, 1) + 1) / 2 * (speed_samples - 1);
    const int below = std::min(static_cast<int>(place), speed_samples - 2);
    return slow_speeds_[below] + (place - below) * (slow_speeds_[below + 1] - slow_speeds_[below]);
  };
  for (int cell = begin; cell < end; ++cell) {
    // The left eigenvectors are (fast, -1) and (-slow, 1).
    const double f = reduced_flux(state[0][cell], state[run_.moment_row(1)][cell]);
    mixing_[0][cell] = -slow_speed(-f);
    mixing_[1][cell] = -1;
    mixing_[2][cell] = -slow_speed(f);
  }
}

void SlopeLimiter::limit_pair(Rows& state, int first, int begin, int end) {
  with_constant<2, max_degree + 1>(run_.grid.modes, [&](auto constant) {
    constexpr int modes = constant();
    const int stride = run_.grid.stride;
    const int wide = stride + lane_count;
    double* u = state[run_.moment_row(first)] + begin;
    double* v = (first + 1 < run_.moments ? state[run_.moment_row(first + 1)] : spare_[0]) + begin;
    // A linear cell may otherwise reach its neighbour's mean and hold a whole expansion shock.
    const double reach = modes == 2 && run_.settings.scheme != Scheme::paper ? 0.5 : 1;
    const double noticeable = negligible_share * run_.energy_scale;
    for_each_lane(end - begin, [=, old = copy_[0] + begin, mix = mixing_[0] + begin,
                                ratio = ratios_[0] + begin, weight = weight_[0] + begin,
                                changed = changed_[0] + begin](int j) {
      const auto change_of = [&](double of_u, double of_v) {
        std::array<std::array<double, modes>, 3> cell;
        std::array<double, 3> scale{1, 1, 1};
        unrolled<modes>([&](int m) {
          unrolled<3>([&](int n) {
            const int at = m * wide + j + n - 1;
            cell[n][m] = scale[n] * (of_u * old[at] + of_v * old[at + modes * wide]);
          });
          scale[0] *= ratio[j];
          scale[2] *= ratio[stride + j];
        });
        return moment_limiter_change<modes>(cell[0], cell[1], cell[2], reach);
      };
      const double a = mix[j];
      const double b = mix[stride + j];
      const double c = mix[2 * stride + j];
      const double d = mix[3 * stride + j];
      const std::array<double, modes> one = change_of(a, b);
      const std::array<double, modes> two = change_of(c, d);
      const double share = weight[j] / (a * d - b * c);
      unrolled<modes - 1>([&](int below) {
        const int m = below + 1;
        u[m * stride + j] += share * (d * one[m] - b * two[m]);
        v[m * stride + j] += share * (a * two[m] - c * one[m]);
      });
      const double size = weight[j] * (std::abs(one[modes - 1]) + std::abs(two[modes - 1]));
      changed[j] = size > noticeable ? 1 : changed[j];
    });
  });
}

bool SlopeLimiter::operator()(Rows& state, const double* spared) {
  if (!enabled_) return false;
  const Grid& grid = run_.grid;
  if (run_.settings.scheme != Scheme::paper) find_troubled_cells(state);
  if (spared != nullptr) {
    for_each_lane(grid.stride, [=, weight = weight_[0]](int j) { weight[j] *= 1 - spared[j]; });
  }
  if (row_largest(weight_[0], grid.stride) == 0) {
    run_.tallies.slope_limited.add(0, grid.cells);
    return false;
  }
  std::fill_n(changed_[0], grid.stride, 0.0);
  for (int first = 0; first < run_.moments; first += 2) {
    copy_with_ghosts(state, first, std::min(2, run_.moments - first));
    for_each_weighted_range(weight_[0], grid.stride, [&](int begin, int end) {
      if (!slow_speeds_.empty()) choose_characteristics(state, begin, end);
      limit_pair(state, first, begin, end);
    });
  }
  const double changed = row_sum(changed_[0], grid.stride);
  run_.tallies.slope_limited.add(changed, grid.cells);
  return changed > 0;
}

}  // namespace radverify
