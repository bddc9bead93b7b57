// Extrapolated implicit Euler (Hairer and Wanner, Solving Ordinary Differential Equations II,
// IV.9): the exchange with the material can be faster than the run by any factor.
#include "convergence/errors/uniform_medium.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>
#include <functional>
#include <utility>

#include "radverify/errors.hpp"
#include "references/sampling.hpp"
#include "solver/common/data_map.hpp"
#include "solver/common/plain_problem.hpp"

namespace radverify {
namespace {

constexpr int extrapolation_order = 5;
/// The answer is taken at the first, and its uncertainty is its distance from that at the second.
constexpr double fine_step_tolerance = 1e-11;
constexpr double coarse_step_tolerance = 1e-9;
/// No step is longer than this share of a panel of the data's map, so none jumps a flash.
constexpr double longest_step_share = 0.25;
/// An amount this small beside the largest energy so far is not followed digit by digit.
constexpr double negligible_share = 1e-20;
constexpr int most_extra_steps = 1'000'000;

/// E, F / c and the material's energy.
using Amounts = std::array<double, 3>;

class UniformRun {
 public:
  UniformRun(const Problem& problem, const DataMap& map, double tolerance)
      : p_(problem),
        x_((problem.x_left + problem.x_right) / 2),
        map_(map),
        tolerance_(tolerance),
        step_(1e-3 * problem.times.back()),
        state_{p_.initial_energy(x_), p_.initial_flux(x_) / p_.c,
               p_.material ? p_.material->energy(p_.initial_temperature(x_)) : 0} {}

  Sample advance_to(double stop) {
    for (const double time : map_.switches[t_axis]) {
      while (t_ < time && time < stop) attempt(time);
    }
    while (t_ < stop) attempt(stop);
    return {state_[0], p_.c * state_[1], p_.material ? temperature(state_[2]) : Sample::unknown};
  }

 private:
  [[nodiscard]] double temperature(double energy) const {
    return p_.material ? p_.material->temperature(energy) : 0;
  }

  /// One step of length h, with the data at time t.
  [[nodiscard]] Amounts implicit_euler(const Amounts& old, double h, double t) const {
    const double supply = old[0] + h * p_.source(x_, t, temperature(old[2]));
    const auto depth = [&](double kelvin) { return h * p_.c * p_.sigma_a(x_, t, kelvin); };
    const auto emission = [&](double kelvin) { return p_.a * std::pow(kelvin, 4); };
    const auto residual = [&](double energy) {
      const double kelvin = temperature(energy);
      return energy - old[2] - (supply - emission(kelvin)) / (1 + 1 / depth(kelvin));
    };
    double energy = old[2];
    if (const double first = p_.material ? residual(energy) : 0; first != 0) {
      const double far = first < 0 ? (energy + supply) * (1 + 1e-15) : 0;
      if (!(first * residual(far) <= 0)) return {Sample::unknown};
      boost::uintmax_t iterations = 200;
      const auto [low, high] = boost::math::tools::toms748_solve(
          residual, std::min(energy, far), std::max(energy, far),
          boost::math::tools::eps_tolerance<double>(), iterations);
      energy = (low + high) / 2;
    }
    const double kelvin = temperature(energy);
    const double k = depth(kelvin);
    return {supply / (1 + k) + emission(kelvin) / (1 + 1 / k),
            old[1] / (1 + k + h * p_.c * p_.sigma_s(x_, t, kelvin)), energy};
  }

  /// The result of the highest order, and that of the order below.
  [[nodiscard]] std::pair<Amounts, Amounts> extrapolated(double h) const {
    std::array<Amounts, extrapolation_order> row{};
    for (int n = 1; n <= extrapolation_order; ++n) {
      Amounts& result = row[n - 1] = state_;
      // Just before the end of each part, since the data may switch there.
      for (int i = 1; i <= n; ++i)
        result = implicit_euler(result, h / n, (t_ + h * i / n) * (1 - 1e-15));
      for (int j = n - 2; j >= 0; --j) {
        for (std::size_t k = 0; k < result.size(); ++k) {
          row[j][k] = row[j + 1][k] + (row[j + 1][k] - row[j][k]) * (j + 1) / (n - j - 1);
        }
      }
    }
    return {row[0], row[1]};
  }

  void attempt(double stop) {
    step_ = std::min(step_, map_.longest_step(t_, longest_step_share));
    const bool lands = step_ >= stop - t_;
    const double h = lands ? stop - t_ : step_;
    const auto [best, next_best] = extrapolated(h);
    const double scale = std::fmax(largest_, best[0] + best[2]);
    double error = 0;
    for (std::size_t k = 0; k < best.size(); ++k) {
      const double allowed = tolerance_ * (std::abs(best[k]) + negligible_share * scale);
      if (best[k] != next_best[k]) error += std::abs(best[k] - next_best[k]) / allowed;
    }
    // At a jump in the data no step is short enough, and the shortest does no harm.
    const double shortest = 1e-15 * std::max(t_, negligible_share * stop);
    const bool accepted = error <= 1 || (h <= shortest && std::isfinite(error));
    if ((!accepted && h <= shortest) || (!(lands && accepted) && ++steps_ > most_extra_steps)) {
      throw SolverError(
          fmt::format("{}: the uniform solution cannot be followed past t = {:g}", p_.name, t_));
    }
    if (accepted) {
      state_ = {std::max(best[0], 0.0), best[1], std::max(best[2], 0.0)};
      t_ = lands ? stop : t_ + h;
      largest_ = scale;
      if (lands) return;
    }
    const double growth = std::fmax(0.8 * std::pow(error, -1.0 / extrapolation_order), 0.1);
    step_ = std::max(h * std::min(growth, 4.0), shortest);
  }

  const Problem& p_;
  double x_;
  const DataMap& map_;
  double tolerance_;
  double step_;
  Amounts state_;
  double t_ = 0;
  double largest_ = 0;
  int steps_ = 0;
};

bool varies_with_x(const Coefficient& coefficient, const Problem& problem,
                   std::span<const double> x, double t) {
  std::vector<double> values(x.size());
  coefficient.evaluate(x, t, std::vector(x.size(), problem.initial_temperature(x[0])), values);
  return std::ranges::adjacent_find(values, std::not_equal_to<>()) != values.end();
}

}  // namespace

std::string why_not_uniform(const Problem& problem) {
  const bool mirrors = problem.left.type == BoundaryType::reflecting &&
                       problem.right.type == BoundaryType::reflecting;
  if (problem.left.type != BoundaryType::periodic && !mirrors) {
    return "its ends are not periodic, nor both reflecting";
  }
  for (const auto& [key, member] : {std::pair{"initial.E", &Problem::initial_energy},
                                    std::pair{"initial.F", &Problem::initial_flux},
                                    std::pair{"initial.T", &Problem::initial_temperature},
                                    std::pair{"medium.sigma_a", &Problem::sigma_a},
                                    std::pair{"medium.sigma_s", &Problem::sigma_s},
                                    std::pair{"medium.source", &Problem::source}}) {
    const Coefficient& data = problem.*member;
    if (data.constant || (data.shape && !data.shape->depends_on(x_axis))) continue;
    const std::vector<double> x = probe_points(data, problem, 4096);
    bool varies = false;
    integrate(map_coefficient(data, box_of(problem)).edges[t_axis],
              [&](double t, double) { varies = varies || varies_with_x(data, problem, x, t); });
    if (varies) return fmt::format("{} varies with x", key);
  }
  return mirrors && problem.initial_flux(problem.x_left) != 0 ? "its flux runs into a mirror" : "";
}

UniformSolution solve_uniform(const Problem& problem, std::span<const double> times) {
  Problem plain = with_one_speed_of_light(problem);
  plain.times = {times.back()};
  const DataMap map = map_data(plain, fine_step_tolerance, MappedData::varying_in_time);
  UniformRun fine(plain, map, fine_step_tolerance);
  UniformRun coarse(plain, map, coarse_step_tolerance);
  const auto advance = [&](UniformRun& run, double time) {
    Sample sample = run.advance_to(time);
    sample.flux *= problem.c / plain.c;
    return sample;
  };
  UniformSolution solution;
  for (const double time : times) {
    const Sample value = solution.values.emplace_back(advance(fine, time));
    const Sample other = advance(coarse, time);
    const auto doubt = [&](double Sample::* field) {
      return std::abs(value.*field - other.*field) +
             10 * fine_step_tolerance * std::abs(value.*field);
    };
    solution.uncertainty.push_back(
        {doubt(&Sample::energy), doubt(&Sample::flux), doubt(&Sample::temperature)});
  }
  return solution;
}

}  // namespace radverify
