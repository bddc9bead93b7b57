#include "solver/common/jumps.hpp"

#include <algorithm>
#include <numeric>

#include "solver/common/data_map.hpp"

namespace radverify {
namespace {

/// Places closer than this share are one, and a formula is looked at this far from each side.
constexpr double nearness = 1e-13;

std::vector<double> switches_of(const ProblemDatum& datum, Coordinate axis) {
  const Range range = datum.box.along[axis];
  if (!(range.width() > 0 && datum.coefficient.shape->depends_on(axis))) return {};
  return datum.coefficient.shape->switches(axis, range).value_or(std::vector<double>());
}

/// Where to look along an axis: all over, and between the switches, of which there may be many.
std::vector<double> probes_along(const ProblemDatum& datum, Coordinate axis) {
  constexpr std::size_t even_probes = 16;
  constexpr std::size_t most_probes = 256;
  const auto [low, high] = datum.box.along[axis];
  if (!(high > low && datum.coefficient.shape->depends_on(axis))) return {low};
  const std::vector<double> edges = edges_between(low, high, switches_of(datum, axis));
  std::vector<double> probes;
  probes.reserve(even_probes + edges.size());
  for (std::size_t i = 0; i < even_probes; ++i) {
    probes.push_back(std::lerp(low, high, (static_cast<double>(i) + 0.382) / even_probes));
  }
  for (std::size_t i = 1; i < std::min(edges.size(), most_probes); ++i) {
    probes.push_back(std::midpoint(edges[i - 1], edges[i]));
  }
  return probes;
}

/// A jump is far larger than the change over the same distance beside it.
bool jumps_at(const ProblemDatum& datum, Coordinate axis, double place, double offset,
              double probe) {
  const auto at = [&](int steps) {
    const double own = place + steps * offset;
    return datum.coefficient(axis == x_axis ? own : probe, axis == x_axis ? probe : own,
                             datum.box.temperature);
  };
  const double beside = std::abs(at(3) - at(1)) + std::abs(at(-1) - at(-3));
  return std::abs(at(1) - at(-1)) > 10 * beside + 1e-9 * std::abs(at(1));
}

/// Returns those that it adds to `known`.
std::vector<double> add_jumps(const ProblemDatum& datum, Coordinate axis,
                              std::vector<double>& known) {
  std::vector<double> found = switches_of(datum, axis);
  if (found.empty()) return found;
  const std::vector<double> probes = probes_along(datum, axis == x_axis ? t_axis : x_axis);
  std::erase_if(found, [&](double place) {
    const double offset = nearness * (axis == x_axis ? datum.box.along[axis].magnitude() : place);
    const auto above = std::ranges::lower_bound(known, place - offset);
    return (above != known.end() && *above <= place + offset) ||
           std::ranges::none_of(
               probes, [&](double probe) { return jumps_at(datum, axis, place, offset, probe); });
  });
  known.insert(known.end(), found.begin(), found.end());
  std::ranges::sort(known);
  return found;
}

}  // namespace

void declare_jumps(Problem& problem) {
  if (problem.manufactured) return;
  std::ranges::sort(problem.breaks);
  std::ranges::sort(problem.switch_times);
  for (const ProblemDatum& datum : data_of(problem)) {
    if (!datum.coefficient.shape) continue;
    add_jumps(datum, t_axis, problem.switch_times);
    if (!datum.in_domain) continue;
    std::ranges::copy(add_jumps(datum, x_axis, problem.breaks),
                      std::back_inserter(problem.found_breaks));
  }
  std::ranges::sort(problem.found_breaks);
}

}  // namespace radverify
