#include "references/transport/smeared_pulses.hpp"

#include <algorithm>
#include <cmath>

namespace radverify {
namespace {

/// A pulse that spans fewer steps is lost.
constexpr double steps_across_a_pulse = 4;

struct Pulse {
  double area = 0;
  double height = 0;
  double time = 0;  ///< of its peak
};

/// How far the inflow between `edges` goes beyond its values at both ends. A ramp does not.
Pulse pulse_between(const Coefficient& inflow, double x, std::span<const double> edges,
                    double before, double after) {
  Pulse pulse;
  integrate(edges, [&](double time, double weight) {
    const double value = inflow(x, time);
    const double excess =
        std::abs(value - std::clamp(value, std::min(before, after), std::max(before, after)));
    pulse.area += weight * excess;
    if (excess > pulse.height) pulse.height = excess, pulse.time = time;
  });
  return pulse;
}

}  // namespace

Magnitudes smeared_pulses(const Problem& problem, const DataMap& map, Followed followed, double t,
                          double step, double least_opacity) {
  const std::vector<double> edges = edges_between(0, t, map.edges[t_axis]);
  const double shortest = steps_across_a_pulse * step;
  Magnitudes error;
  for (const int heading : {0, 1}) {
    const Boundary& side = heading == 0 ? problem.left : problem.right;
    const bool mirrored =
        (heading == 0 ? problem.right : problem.left).type == BoundaryType::reflecting;
    const bool beam = side.type == BoundaryType::beam;
    if (side.energy.constant || (beam ? followed.beams : followed.inflow[heading])) continue;
    const double passage = (mirrored ? 2 : 1) * (problem.x_right - problem.x_left) / problem.c;
    for (std::size_t first = 0, last = 0; first + 1 < edges.size(); first = ++last) {
      while (last + 1 < edges.size() && edges[last + 1] - edges[last] < shortest) ++last;
      if (last == first) continue;
      const double x = heading == 0 ? problem.x_left : problem.x_right;
      const double margin = 1e-6 * step;
      const Pulse pulse =
          pulse_between(side.energy, x, std::span(edges).subspan(first, last - first + 1),
                        side.energy(x, first == 0 ? 0 : edges[first] - margin),
                        side.energy(x, std::min(edges[last] + margin, t)));
      if (!(pulse.area < shortest * pulse.height)) continue;
      const double age = t - pulse.time;
      const double left = std::exp(-least_opacity * problem.c * age);
      // The share of the directions that have not yet left.
      const double inside = age <= passage                         ? 1
                            : side.type == BoundaryType::isotropic ? passage / age
                                                                   : 0;
      // Isotropic light spreads over the way that it has gone.
      const double height = side.type == BoundaryType::isotropic
                                ? std::min(pulse.height, pulse.area / age) / 2
                                : pulse.height;
      error.largest += left * inside * height;
      error.integral += left * inside * inside * problem.c * pulse.area;
    }
  }
  return error;
}

}  // namespace radverify
