#include <algorithm>

#include "references/analytic/panels.hpp"
#include "references/ordinates/run.hpp"

namespace radverify {
namespace {

struct NodalFields {
  NodalGrid grid;
  std::array<std::vector<double>, 4> fields;  ///< E, F / c, the pressure and e
  std::shared_ptr<const UncollidedBeams> beams;
  std::optional<Material> material;
  double c;
  double time;

  [[nodiscard]] Sample at(double x) const {
    const int cell = grid.mesh.locate(x);
    const double share = (x - grid.mesh.edges[cell]) / grid.mesh.width(cell);
    std::array<double, 4> sum{};
    const auto add = [&](int from, double y, double weight) {
      const NodeValues basis = grid.lagrange(y);
      for (std::size_t f = 0; f < fields.size(); ++f) {
        for (int j = 0; j < grid.nodes && !fields[f].empty(); ++j) {
          sum[f] += weight * basis[j] * fields[f][from * grid.nodes + j];
        }
      }
    };
    const bool on_edge = cell > 0 && share == 0;
    add(cell, 2 * share - 1, on_edge ? 0.5 : 1);
    if (on_edge) add(cell - 1, 1, 0.5);
    const UncollidedBeams::Moments beam = beams ? beams->at(x, time) : UncollidedBeams::Moments();
    return {.energy = sum[0] + beam.energy,
            .flux = c * (sum[1] + beam.flux),
            .temperature = material ? material->temperature(sum[3]) : Sample::unknown,
            .pressure = sum[2] + beam.energy};
  }
};

}  // namespace

Profile make_profile(const Problem& problem, const NodalGrid& grid, const KineticData& data,
                     const KineticState& state, std::shared_ptr<const UncollidedBeams> beams,
                     double time) {
  std::vector<double> edges = beams ? beams->fronts(time) : std::vector<double>();
  edges.insert(edges.end(), grid.mesh.edges.begin(), grid.mesh.edges.end());
  const auto fields = std::make_shared<const NodalFields>(
      NodalFields{grid,
                  {state.energy, data.moment(state.intensity, 1), data.moment(state.intensity, 2),
                   state.material},
                  std::move(beams),
                  problem.material,
                  problem.c,
                  time});
  return {time, edges_between(problem.x_left, problem.x_right, edges), grid.nodes - 1,
          [fields](std::span<const double> x) {
            std::vector<Sample> samples(x.size());
            std::ranges::transform(x, samples.begin(), [&](double p) { return fields->at(p); });
            return samples;
          }};
}

}  // namespace radverify
