#include "references/ordinates/meshing.hpp"

#include <algorithm>
#include <cmath>

#include "references/ordinates/grid.hpp"
#include "references/sampling.hpp"
#include "solver/common/data_map.hpp"

namespace radverify {
namespace {

constexpr int most_starting_cells = 2000;

double narrowest_cell(double left, double right) {
  return 1e-11 * std::max(std::abs(left), std::abs(right));
}

/// One coefficient at one time, with its values at dense points.
struct DataSnapshot {
  const Coefficient* coefficient;
  double t;
  std::vector<double> dense;
};

/// For data that are functions, not formulas, and so have no map.
class DataProbe {
 public:
  explicit DataProbe(const Problem& problem) : problem_(problem) {
    constexpr int samples = 16;
    const double end = problem.times.back();
    std::vector<double> times{just_after(0, end)};
    for (int i = 0; i < samples; ++i) times.push_back(end * (i + 0.5) / samples);
    for (const double t : problem.switch_times) {
      if (t < end) times.push_back(just_after(t, end));
    }
    for (const Coefficient* data : {&problem.sigma_a, &problem.sigma_s, &problem.source}) {
      for (const double t : times) add(*data, t);
    }
    for (const Coefficient* data :
         {&problem.initial_energy, &problem.initial_flux, &problem.initial_temperature}) {
      add(*data, 0);
    }
  }

  [[nodiscard]] std::vector<double> values(const Coefficient& data, std::span<const double> x,
                                           double t) const {
    const Coefficient& start =
        problem_.manufactured ? problem_.manufactured->temperature : problem_.initial_temperature;
    return values_at(data, x, t, values_at(start, x, 0));
  }

  /// For each cell, whether the polynomial through its nodes misses a coefficient: by more than
  /// `tolerance` of its largest value, unless the cell is too narrow for that to matter.
  [[nodiscard]] std::vector<int> parts_needed(const Mesh& mesh, double tolerance) const {
    const NodalGrid grid(mesh, max_degree);
    std::vector<double> near_ends;
    for (int cell = 0; cell < mesh.cells(); ++cell) {
      for (const double y : {-0.9999, -0.25, 0.25, 0.9999})
        near_ends.push_back(mesh.point(cell, y));
    }
    std::vector<int> parts(mesh.cells(), 1);
    for (const DataSnapshot& shot : snapshots_) {
      const std::vector<double> nodal = values(*shot.coefficient, grid.x, shot.t);
      double largest = 0;
      double extent = 0;
      for (const double value : shot.dense) largest = std::max(largest, std::abs(value));
      for (const double value : shot.dense) extent += std::abs(value) / largest * (x_[1] - x_[0]);
      const auto check = [&](std::span<const double> x, std::span<const double> expected) {
        for (std::size_t i = 0; i < x.size(); ++i) {
          const int cell = mesh.locate(x[i]);
          const NodeValues basis =
              grid.lagrange(2 * (x[i] - mesh.edges[cell]) / mesh.width(cell) - 1);
          double misfit = expected[i];
          for (int j = 0; j < grid.nodes; ++j) misfit -= basis[j] * nodal[cell * grid.nodes + j];
          const double weight = std::min(1.0, 100 * mesh.width(cell) / extent);
          if (weight * std::abs(misfit) > tolerance * largest) parts[cell] = 2;
        }
      };
      check(x_, shot.dense);
      check(near_ends, values(*shot.coefficient, near_ends, shot.t));
    }
    return parts;
  }

 private:
  void add(const Coefficient& data, double t) {
    const auto known = [&](const DataSnapshot& shot) {
      return shot.coefficient == &data && data.same_at(shot.t, t);
    };
    if (data.constant || data.shape || std::ranges::any_of(snapshots_, known)) return;
    if (x_.empty()) x_ = dense_points(problem_);
    snapshots_.push_back({&data, t, values(data, x_, t)});
  }

  const Problem& problem_;
  std::vector<double> x_;
  std::vector<DataSnapshot> snapshots_;
};

/// Edges that close in on each jump and open end, down to a share of the mean free path or of the
/// way that light goes by the first output. E goes as x log x there, so its error is in proportion
/// to that share, which follows the tolerance if E is asked for so near.
std::vector<double> layer_edges(const Problem& problem, const TransportSettings& settings,
                                double width, bool steady) {
  constexpr double grading = 0.3;
  std::vector<double> places = problem.breaks;
  const auto is_open = [](const Boundary& side) {
    return side.type != BoundaryType::periodic && side.type != BoundaryType::reflecting;
  };
  if (is_open(problem.left)) places.push_back(problem.x_left);
  if (is_open(problem.right)) places.push_back(problem.x_right);
  const auto first_time = std::ranges::upper_bound(problem.times, 0.0);
  const double end = problem.times.back();
  const double warm = box_of(problem).temperature;
  std::vector<double> edges;
  for (const double place : places) {
    double nearest = settings.points.empty() ? 0 : HUGE_VAL;
    for (const double x : settings.points) nearest = std::min(nearest, std::abs(x - place));
    if (settings.norm == ToleranceNorm::relative_l1) nearest = HUGE_VAL;
    for (const double side : {-1.0, 1.0}) {
      double opacity = 0;
      const double x = std::clamp(place + side * narrowest_cell(problem.x_left, problem.x_right),
                                  problem.x_left, problem.x_right);
      for (const double t : {just_after(0, end), end * (1 - 1e-9)}) {
        opacity = std::fmax(opacity, problem.sigma_a(x, t, warm) + problem.sigma_s(x, t, warm));
      }
      double length = std::min(width, 1 / opacity);
      if (!steady && first_time != problem.times.end())
        length = std::min(length, problem.c * *first_time);
      const double share =
          std::clamp(nearest / length, std::min(0.3, 100 * settings.tolerance), 0.3);
      double needed = share * length;
      // Off an inner wall E goes as the root of the distance, so halving cells there gains little.
      if (problem.geometry == Geometry::sphere && side > 0 && place == problem.x_left) {
        needed =
            std::min(needed, std::max(grading * nearest, place * std::pow(settings.tolerance, 2)));
      }
      const double finest = std::max({needed, narrowest_cell(place, place), 1e-30 * width});
      for (int i = 1; width * std::pow(grading, i - 1) > finest; ++i) {
        edges.push_back(place + side * width * std::pow(grading, i));
      }
    }
  }
  return edges;
}

}  // namespace

Mesh starting_mesh(const Problem& problem, const DataMap& map, const TransportSettings& settings,
                   bool steady) {
  constexpr int cells = 12;
  Problem uniform = problem;
  uniform.stretch = 0;
  std::vector<double> edges =
      make_mesh(uniform, cells + static_cast<int>(problem.breaks.size())).edges;
  const double width = (problem.x_right - problem.x_left) / cells;
  std::ranges::copy(layer_edges(problem, settings, width, steady), std::back_inserter(edges));
  std::ranges::copy(map.edges[x_axis], std::back_inserter(edges));
  Mesh mesh{edges_between(problem.x_left, problem.x_right, edges)};
  // Layers that close in from two sides may almost meet.
  std::erase_if(edges = mesh.edges, [&](double x) {
    const int cell = mesh.locate(x);
    return x > problem.x_left && !std::ranges::binary_search(map.switches[x_axis], x) &&
           x < problem.x_right &&
           std::min(mesh.width(cell), mesh.width(cell - 1)) < 0.1 * narrowest_cell(x, x);
  });
  mesh.edges = edges;
  const DataProbe probe(problem);
  for (int before = 0; before < mesh.cells() && mesh.cells() < most_starting_cells;) {
    before = mesh.cells();
    mesh = split_cells(mesh, probe.parts_needed(mesh, std::min(1e-2, 30 * settings.tolerance)));
  }
  return mesh;
}

std::vector<int> parts_by_blame(const Mesh& mesh, const std::vector<std::vector<double>>& roughness,
                                std::span<const double> errors, bool by_width, double reach) {
  std::vector<double> blame(mesh.cells());
  for (std::size_t time = 0; time < errors.size(); ++time) {
    std::vector<double> harm = roughness[time];
    for (int cell = 0; by_width && cell < mesh.cells(); ++cell)
      harm[cell] *= std::pow(mesh.width(cell), 0.75);
    const double worst = std::ranges::max(harm);
    for (std::size_t cell = 0; worst > 0 && cell < blame.size(); ++cell) {
      blame[cell] = std::max(blame[cell], errors[time] * harm[cell] / worst);
    }
  }
  const double threshold = reach * std::ranges::max(blame);
  std::vector<int> parts(blame.size());
  for (std::size_t cell = 0; cell < parts.size(); ++cell) {
    parts[cell] = blame[cell] > 10 * threshold ? 3 : blame[cell] > threshold ? 2 : 1;
  }
  return parts;
}

Mesh split_cells(const Mesh& mesh, std::span<const int> parts) {
  Mesh finer;
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    const double left = mesh.edges[cell];
    const double right = mesh.edges[cell + 1];
    const int count = right - left > narrowest_cell(left, right) ? parts[cell] : 1;
    for (int i = 0; i < count; ++i) finer.edges.push_back(std::lerp(left, right, 1.0 * i / count));
  }
  finer.edges.push_back(mesh.edges.back());
  return finer;
}

}  // namespace radverify
