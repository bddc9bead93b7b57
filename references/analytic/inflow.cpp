// Solutions that are driven from a boundary.
#include <algorithm>
#include <array>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <cmath>

#include "references/analytic/analytic.hpp"
#include "references/sampling.hpp"

namespace radverify {
namespace {

constexpr double inflow_tolerance = 1e-11;

/// The optical depth from the left end, integrated with error control between the places where
/// the opacity is not smooth.
class OpticalDepth {
 public:
  explicit OpticalDepth(const Problem& problem)
      : opacity_(tabulate(problem.sigma_a, problem, just_after(0, problem.times.back()))) {
    for (int panel = 0; panel < opacity_.size(); ++panel) {
      at_edges_.push_back(at_edges_.back() + within(panel, edges()[panel + 1]));
    }
  }

  double operator()(double x) const {
    const auto above = std::ranges::upper_bound(edges(), x) - edges().begin();
    const int panel = std::clamp(static_cast<int>(above) - 1, 0, opacity_.size() - 1);
    return at_edges_[panel] + within(panel, x);
  }
  [[nodiscard]] const std::vector<double>& edges() const { return opacity_.edges(); }
  [[nodiscard]] double total() const { return at_edges_.back(); }

 private:
  [[nodiscard]] double within(int panel, double x) const {
    namespace odeint = boost::numeric::odeint;
    using State = std::array<double, 1>;
    const double half = 0.5 * (edges()[panel + 1] - edges()[panel]);
    const auto slope = [&](const State&, State& rate, double y) {
      rate[0] = half * opacity_.value(panel, y);
    };
    State depth{};
    odeint::integrate_adaptive(
        odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(1e-14, 1e-14), slope, depth,
        -1.0, (x - edges()[panel]) / half - 1, 0.1);
    return depth[0];
  }

  Panels opacity_;
  std::vector<double> at_edges_{0};
};

/// Where the beams' fronts and jumps are at a time, and the opacity's.
std::vector<double> beam_seeds(const Problem& problem, const OpticalDepth& depth, double time) {
  std::vector<double> seeds = depth.edges();
  // A short pulse in E(t) must not fall between the points of a panel.
  const DataMap map = map_data(problem, plain_map_tolerance, MappedData::varying_in_time);
  for (const double start : map.edges[t_axis]) {
    const double way = problem.c * (time - start);
    seeds.insert(seeds.end(), {problem.x_left + way, problem.x_right - way});
  }
  return edges_between(problem.x_left, problem.x_right, seeds);
}

}  // namespace

Reference beam_solution(const Problem& problem) {
  needs(!problem.material && uniform_value(problem.sigma_s, problem) == 0.0 &&
            uniform_value(problem.source, problem) == 0.0,
        "a medium that only absorbs: no scattering, source or material");
  needs(is_steady(problem.sigma_a, problem, {0, problem.times.back()}),
        "an opacity that does not change with time");
  for (const Boundary* side : {&problem.left, &problem.right}) {
    needs(side->type == BoundaryType::beam || side->type == BoundaryType::vacuum,
          "beam or vacuum boundaries");
  }
  const OpticalDepth depth(problem);
  const double floor = initial_floor(problem);
  Reference reference;
  for (const double time : problem.times) {
    const auto beam = [&](const Boundary& side, double end, double x, double thickness) {
      const double start = time - std::abs(x - end) / problem.c;
      const bool lit = side.type == BoundaryType::beam && start > 0;
      return lit ? side.energy(end, start) * std::exp(-thickness) : 0;
    };
    const auto fields_at = [&](double x, std::span<double> fields) {
      const double thickness = depth(x);
      const double rightward = beam(problem.left, problem.x_left, x, thickness);
      const double leftward = beam(problem.right, problem.x_right, x, depth.total() - thickness);
      fields[energy_field] = fields[pressure_field] = rightward + leftward;
      fields[flux_field] = rightward - leftward;
    };
    Panels fields(beam_seeds(problem, depth, time), field_count, fields_at, inflow_tolerance);
    needs(fields.largest() > 0 && floor <= largest_neglect * fields.largest(),
          "a beam and a dark start");
    const AnalyticError error{10 * inflow_tolerance * fields.largest() + floor,
                              floor * (problem.x_right - problem.x_left)};
    add_profile(reference, problem, time, std::move(fields), error);
  }
  return reference;
}

Reference marshak_solution(const Problem& problem) {
  const UniformMedium medium = uniform_medium(problem);
  needs(medium.sigma_t() > 0 && !medium.source_until, "an opaque medium without a source");
  const std::optional<double> outside = uniform_value(problem.left.energy, problem);
  needs(problem.left.type == BoundaryType::isotropic && outside > 0.0,
        "steady isotropic radiation at the left boundary");
  needs(
      problem.right.type == BoundaryType::vacuum || problem.right.type == BoundaryType::reflecting,
      "a vacuum or reflecting right boundary");
  const double floor = initial_floor(problem);
  Reference reference;
  for (const double time : problem.times) {
    const auto fields_at = [&](double x, std::span<double> fields) {
      marshak_wave(medium, x - problem.x_left, problem.c * time, fields);
      for (double& field : fields) field *= *outside;
    };
    Panels fields({problem.x_left, problem.x_right}, field_count, fields_at, inflow_tolerance);
    const double at_end = std::abs(fields(problem.x_right));
    needs(at_end <= largest_neglect * fields.largest(), "a domain that the wave does not cross");
    needs(floor <= largest_neglect * fields.largest(), "a cold, dark start");
    const AnalyticError error{10 * inflow_tolerance * fields.largest() + 2 * at_end + floor};
    add_profile(reference, problem, time, std::move(fields), error);
  }
  return reference;
}

}  // namespace radverify
