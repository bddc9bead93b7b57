#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "input/case.hpp"
#include "radverify/solve.hpp"

namespace radverify::solver_test {

inline Problem problem_from(const std::string& toml) {
  return parse_case(toml, "test.toml").problem;
}

/// A built-in case, stopped at one time.
inline Problem case_until(std::string_view name, double t,
                          const std::vector<std::string>& overrides = {}) {
  Problem problem = load_case(name, overrides).problem;
  problem.times = {t};
  return problem;
}

inline std::vector<double> midpoints(const Profile& profile, int count) {
  std::vector<double> x(count);
  for (int i = 0; i < count; ++i) {
    x[i] = std::lerp(profile.edges.front(), profile.edges.back(), (i + 0.5) / count);
  }
  return x;
}

inline std::vector<Sample> last_samples(const Solution& solution, int count = 1009) {
  return solution.profiles.back().sample(midpoints(solution.profiles.back(), count));
}

inline Sample last_sample(const Solution& solution, double x) {
  return solution.profiles.back().sample({&x, 1})[0];
}

/// The relative L1 distance in E at the last time, from a function of x.
template <class Exact>
double distance_from(const Solution& solution, const Exact& exact) {
  double difference = 0;
  double size = 0;
  for (const double x : midpoints(solution.profiles.back(), 1009)) {
    difference += std::abs(last_sample(solution, x).energy - exact(x));
    size += std::abs(exact(x));
  }
  return difference / size;
}

inline double distance(const Solution& a, const Solution& b) {
  return distance_from(a, [&](double x) { return last_sample(b, x).energy; });
}

inline constexpr Scheme both_schemes[] = {Scheme::imex, Scheme::paper};

}  // namespace radverify::solver_test
