#include <algorithm>
#include <numeric>

#include "references/ordinates/run.hpp"

namespace radverify {
namespace {

struct ModalFields {
  using Values = std::array<double, 4>;  ///< E, F / c, the pressure and e

  Mesh mesh;
  int modes;
  std::vector<Values> series;  ///< [cell][mode]
  std::optional<Material> material;
  double c;

  void add(int cell, double y, double weight, Values& sum) const {
    NodeValues basis{};
    add_legendre_values(y, weight, std::span(basis).first(modes));
    for (int m = 0; m < modes; ++m) {
      for (std::size_t f = 0; f < sum.size(); ++f) sum[f] += basis[m] * series[cell * modes + m][f];
    }
  }

  [[nodiscard]] Sample at(double x) const {
    const int cell = mesh.locate(x);
    const double share = (x - mesh.edges[cell]) / mesh.width(cell);
    const bool on_edge = cell > 0 && share == 0;
    Values sum{};
    add(cell, 2 * share - 1, on_edge ? 0.5 : 1, sum);
    if (on_edge) add(cell - 1, 1, 0.5, sum);
    return {.energy = sum[0],
            .flux = c * sum[1],
            .temperature = material ? material->temperature(sum[3]) : Sample::unknown,
            .pressure = sum[2]};
  }
};

}  // namespace

Profile make_profile(const Problem& problem, const NodalGrid& grid, const KineticData& data,
                     const KineticState& state, double time) {
  const std::array nodal{state.energy, data.moment(state.intensity, 1),
                         data.moment(state.intensity, 2), state.material};
  ModalFields modal{grid.mesh, grid.nodes, std::vector<ModalFields::Values>(grid.size()),
                    problem.material, problem.c};
  for (std::size_t f = 0; f < nodal.size(); ++f) {
    for (int cell = 0; cell < grid.mesh.cells() && !nodal[f].empty(); ++cell) {
      const NodeValues modes = grid.modes(nodal[f], cell);
      for (int m = 0; m < grid.nodes; ++m) modal.series[cell * grid.nodes + m][f] = modes[m];
    }
  }
  return {
      time, grid.mesh.edges, grid.nodes - 1,
      [fields = std::make_shared<const ModalFields>(std::move(modal))](std::span<const double> x) {
        std::vector<Sample> samples(x.size());
        std::ranges::transform(x, samples.begin(), [&](double p) { return fields->at(p); });
        return samples;
      }};
}

void note_largest_reduced_flux(Solution& solution, double c) {
  double& largest = solution.diagnostics.largest_reduced_flux;
  for (const Profile& profile : solution.profiles) {
    std::vector<double> x;
    const Mesh mesh{profile.edges};
    const Quadrature rule = gauss_legendre(profile.degree + 1);
    for (int cell = 0; cell < mesh.cells(); ++cell) {
      for (const double y : rule.points) x.push_back(mesh.point(cell, y));
    }
    const std::vector<Sample> samples = profile.sample(x);
    // Where E is below the scheme's error, the ratio of F to it means nothing.
    const double faint = 1e-3 * std::ranges::max(samples, {}, &Sample::energy).energy;
    for (const Sample& sample : samples) {
      if (sample.energy > faint)
        largest = std::max(largest, std::abs(sample.flux) / (c * sample.energy));
    }
  }
}

}  // namespace radverify
