#include "solver/driver/profile.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

namespace radverify {
namespace {

/// The modes of a field, cell after cell.
using CellModes = std::vector<double>;

struct StoredFields {
  Mesh mesh;
  int modes = 0;
  double c = 1;
  bool realizable = false;
  std::optional<Material> material;
  CellModes energy;
  CellModes flux;
  CellModes pressure;
  CellModes material_energy;
  std::vector<double> nodes;
  std::vector<double> delta;  ///< at the nodes, cell after cell; empty if the closure has none

  [[nodiscard]] Sample in_cell(int cell, double x) const {
    const double y = clamped(2 * (x - mesh.edges[cell]) / mesh.width(cell) - 1, -1, 1);
    const auto value = [&](const CellModes& field) {
      return legendre_series(std::span(field).subspan(cell * modes, modes), y);
    };
    Sample sample{.energy = value(energy), .flux = value(flux), .pressure = value(pressure)};
    if (realizable) {
      // The limiters act at the scheme's points; between them a polynomial may stray.
      sample.energy = larger(sample.energy, 0);
      sample.flux = clamped(sample.flux, -sample.energy, sample.energy);
    }
    sample.flux *= c;
    if (material) sample.temperature = material->temperature(value(material_energy));
    if (!delta.empty()) {
      const auto nearest =
          std::ranges::min_element(nodes, {}, [&](double node) { return std::abs(node - y); });
      sample.control = delta[cell * nodes.size() + (nearest - nodes.begin())];
    }
    return sample;
  }

  [[nodiscard]] Sample at(double x) const {
    const int cell = mesh.locate(x);
    const Sample own = in_cell(cell, x);
    // An x that was meant to be an edge may miss it by round-off.
    const double slack = 1e-10 * mesh.width(cell);
    int neighbour = cell;
    if (cell > 0 && x - mesh.edges[cell] <= slack) neighbour = cell - 1;
    if (cell + 1 < mesh.cells() && mesh.edges[cell + 1] - x <= slack) neighbour = cell + 1;
    if (neighbour == cell) return own;
    const Sample other = in_cell(neighbour, x);
    return {(own.energy + other.energy) / 2, (own.flux + other.flux) / 2,
            (own.temperature + other.temperature) / 2, (own.pressure + other.pressure) / 2,
            (own.control + other.control) / 2};
  }
};

std::vector<double> by_cell(const Grid& grid, const double* block, int rows, double unit) {
  std::vector<double> values;
  values.reserve(static_cast<std::size_t>(grid.cells) * rows);
  for (int cell = 0; cell < grid.cells; ++cell) {
    for (int row = 0; row < rows; ++row) values.push_back(unit * block[row * grid.stride + cell]);
  }
  return values;
}

}  // namespace

Profile make_profile(const Discretisation& run, const Snapshot& snapshot, double t) {
  const Grid& grid = run.grid;
  const int order = run.closure.order;
  const auto moment = [&](int l) { return snapshot.state[run.moment_row(l)]; };
  const auto stored = [&](const double* field) {
    return by_cell(grid, field, grid.modes, run.energy_unit);
  };
  Rows last_flux = grid.rows(grid.modes);
  grid.add_projection(snapshot.last_flux[0], last_flux[0]);
  Rows pressure = last_flux;
  if (order != 1) {
    RowSum sum{{lower_share(1), moment(0)}};
    if (order > 1) sum.add(upper_share(1), moment(2));
    sum.write(pressure[0], pressure.size());
  }

  auto fields = std::make_shared<StoredFields>(
      StoredFields{.mesh = grid.mesh,
                   .modes = grid.modes,
                   .c = run.problem.c,
                   .realizable = run.closure.realizable,
                   .material = run.problem.material,
                   .energy = stored(moment(0)),
                   .flux = stored(order == 0 ? last_flux[0] : moment(1)),
                   .pressure = stored(pressure[0]),
                   .nodes = grid.rule.points});
  if (run.problem.material) fields->material_energy = stored(snapshot.state[run.material_row()]);
  if (run.closure.control != Control::none) {
    fields->delta = by_cell(grid, snapshot.delta[0], grid.nodes, 1);
  }
  return {.time = t,
          .edges = grid.mesh.edges,
          .degree = grid.modes - 1,
          .sample = [fields](std::span<const double> x) {
            std::vector<Sample> samples(x.size());
            std::ranges::transform(x, samples.begin(), [&](double at) { return fields->at(at); });
            return samples;
          }};
}

}  // namespace radverify
