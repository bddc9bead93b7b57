#include "references/sampling.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "radverify/errors.hpp"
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

bool is_steady(const Coefficient& coefficient, std::span<const double> x, double from, double to) {
  if (coefficient.constant) return true;
  constexpr int samples = 2048;
  const double first = just_after(from, to);
  const std::vector<double> warm(x.size(), 1.0);
  const std::vector<double> expected = values_at(coefficient, x, first, warm);
  for (int i = 0; i < samples; ++i) {
    const double t = std::lerp(from, to, (i + 0.5) / samples);
    if (!coefficient.same_at(first, t) && values_at(coefficient, x, t, warm) != expected) {
      return false;
    }
  }
  return true;
}

std::optional<double> uniform_value(const Coefficient& coefficient, const Problem& problem) {
  if (coefficient.constant || coefficient.varies_with_temperature) return coefficient.constant;
  const double end = problem.times.back();
  const std::vector<double> values =
      values_at(coefficient, dense_points(problem), just_after(0, end));
  if (std::ranges::min(values) != std::ranges::max(values) ||
      !is_steady(coefficient, dense_points(problem, 512), 0, end)) {
    return std::nullopt;
  }
  return values.front();
}

double largest_value(const Coefficient& coefficient, const Problem& problem) {
  if (coefficient.constant) return std::abs(*coefficient.constant);
  const auto [low, high] = std::ranges::minmax(values_at(coefficient, dense_points(problem), 0));
  return std::max(-low, high);
}

void needs(bool holds, std::string_view what) {
  if (!holds) throw InputError("it needs " + std::string(what));
}

}  // namespace radverify
