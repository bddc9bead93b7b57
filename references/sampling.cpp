#include "references/sampling.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "radverify/errors.hpp"
#include "solver/common/data_map.hpp"
#include "solver/common/mesh.hpp"

namespace radverify {

std::vector<double> dense_points(const Problem& problem, int count) {
  const Mesh mesh = make_mesh(problem, count + static_cast<int>(problem.breaks.size()));
  std::vector<double> x(mesh.cells());
  for (int cell = 0; cell < mesh.cells(); ++cell) x[cell] = mesh.point(cell, 0);
  return x;
}

std::vector<double> values_at(const Coefficient& coefficient, std::span<const double> x, double t,
                              std::span<const double> temperature) {
  std::vector<double> values(x.size());
  coefficient.evaluate(x, t, temperature, values);
  return values;
}

double just_after(double t, double horizon) {
  return t + 1e-14 * (t > 0 ? t : horizon);
}

std::vector<double> probe_points(const Coefficient& coefficient, const Problem& problem,
                                 int count) {
  std::vector<double> x = dense_points(problem, count);
  if (!coefficient.shape) return x;
  integrate(map_coefficient(coefficient, box_of(problem)).edges[x_axis],
            [&](double point, double) { x.push_back(point); });
  return x;
}

bool is_steady(const Coefficient& coefficient, const Problem& problem, Range times) {
  if (coefficient.constant || (coefficient.shape && !coefficient.shape->depends_on(t_axis)))
    return true;
  Box box = box_of(problem);
  box.along[t_axis] = times;
  const DataMap map = map_coefficient(coefficient, box);
  const std::vector<double> x = probe_points(coefficient, problem, 512);
  const std::vector<double> warm(x.size(), box.temperature);
  const double first = just_after(times.low, times.high);
  const std::vector<double> expected = values_at(coefficient, x, first, warm);
  bool steady = !coefficient.shape || map.doubts.empty();
  integrate(map.edges[t_axis], [&](double t, double) {
    steady =
        steady && (coefficient.same_at(first, t) || values_at(coefficient, x, t, warm) == expected);
  });
  return steady;
}

std::optional<double> uniform_value(const Coefficient& coefficient, const Problem& problem) {
  if (coefficient.constant || coefficient.varies_with_temperature) return coefficient.constant;
  const double end = problem.times.back();
  const std::vector<double> values =
      values_at(coefficient, probe_points(coefficient, problem), just_after(0, end));
  if (std::ranges::min(values) != std::ranges::max(values) ||
      !is_steady(coefficient, problem, {0, end})) {
    return std::nullopt;
  }
  return values.front();
}

double largest_value(const Coefficient& coefficient, const Problem& problem) {
  if (coefficient.constant) return std::abs(*coefficient.constant);
  const auto [low, high] =
      std::ranges::minmax(values_at(coefficient, probe_points(coefficient, problem), 0));
  return std::max(-low, high);
}

void needs(bool holds, std::string_view what) {
  if (!holds) throw InputError("it needs " + std::string(what));
}

}  // namespace radverify
