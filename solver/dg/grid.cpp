#include "solver/dg/grid.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace radverify {
namespace {

bool includes_ends(const Quadrature& rule) {
  return rule.points.front() == -1;
}

}  // namespace

Grid::Grid(Mesh mesh_, int degree, Quadrature rule_, bool periodic_, Geometry geometry)
    : mesh(std::move(mesh_)),
      rule(std::move(rule_)),
      periodic(periodic_),
      curved(geometry == Geometry::sphere),
      cells(mesh.cells()),
      stride((cells / lane_count + 1) * lane_count),
      modes(degree + 1),
      nodes(static_cast<int>(rule.points.size())),
      points(includes_ends(rule) ? nodes : nodes + 2),
      left_point(includes_ends(rule) ? 0 : nodes),
      right_point(points - 1),
      geometry_(6, stride),
      at_nodes_(3 * nodes, stride),
      ends_{End{0, -1, 0, 0, left_point * stride},
            End{1, 1, cells - 1, cells, right_point * stride + cells - 1}} {
  measure_cells();
  for (const double y : rule.points) {
    for (int cell = 0; cell < cells; ++cell) {
      const double margin = 1e-14 * (std::abs(mesh.edges[cell]) + std::abs(mesh.edges[cell + 1]));
      positions_.push_back(mesh.point(cell, y) - (std::abs(y) == 1 ? y * margin : 0));
    }
    for (int m = 0; m < modes; ++m) at_points_.push_back(legendre(m, y));
  }
  for (const double y : {-1.0, 1.0}) {
    for (int m = 0; m < modes; ++m) at_ends_.push_back(legendre(m, y));
  }
  if (points > nodes) at_points_.insert(at_points_.end(), at_ends_.begin(), at_ends_.end());
  for (int m = 0; m < modes; ++m) {
    const double inverse_mass = 2 * m + 1;
    for (int n = 0; n < nodes; ++n) {
      const double weight = inverse_mass * rule.weights[n];
      projection_.push_back(weight / 2 * legendre(m, rule.points[n]));
      derivative_.push_back(-weight * legendre_derivative(m, rule.points[n]));
    }
    derivative_.push_back(-inverse_mass * legendre(m, -1));
    derivative_.push_back(inverse_mass);
  }
}

void Grid::measure_cells() {
  for (int face = 0; face <= cells; ++face) {
    geometry_[3][face] = curved ? area_at(Geometry::sphere, mesh.edges[face]) : 1;
  }
  for (int cell = 0; cell < cells; ++cell) {
    const double width = geometry_[0][cell] = mesh.width(cell);
    geometry_[1][cell] = 1 / width;
    double& volume = geometry_[2][cell] = curved ? 0 : width;
    for (int n = 0; n < nodes; ++n) {
      const ShellNode node = curved ? shell_node(mesh, cell, rule.points[n], nodes) : ShellNode();
      at_nodes_[n][cell] = node.area;
      at_nodes_[nodes + n][cell] = node.curvature;
      const double part = at_nodes_[2 * nodes + n][cell] = rule.weights[n] / 2 * width * node.area;
      if (!curved) continue;
      volume += part;
      for (int m = 1; m < std::min(modes, 3); ++m) {
        geometry_[3 + m][cell] += part * legendre(m, rule.points[n]);
      }
    }
    for (const int row : {4, 5}) geometry_[row][cell] /= volume;
  }
}

RowSum Grid::block(const double* first, int count) const {
  RowSum sum;
  for (int row = 0; row < count; ++row) sum.add(1, first + row * stride);
  return sum;
}

void Grid::to_points(const double* field, double* values) const {
  block(field, modes).write_each(at_points_, values, stride);
}

void Grid::to_nodes(const double* field, double* values) const {
  block(field, modes).write_each(std::span(at_points_).first(nodes * modes), values, stride);
}

void Grid::to_traces(const double* field, double* traces) const {
  block(field, modes).write_each(at_ends_, traces, stride);
}

double Grid::trace(const double* field, const End& end) const {
  double value = 0;
  for (int m = 0; m < modes; ++m)
    value += at_ends_[end.side * modes + m] * field[m * stride + end.cell];
  return value;
}

void Grid::to_modes(const double* values, double* field) const {
  block(values, nodes).write_each(projection_, field, stride);
}

void Grid::add_projection(const double* values, double* field, double weight) const {
  for (int m = 0; m < modes; ++m) {
    RowSum sum;
    for (int n = 0; n < nodes; ++n)
      sum.add(weight * projection_[m * nodes + n], values + n * stride);
    sum.add(1, field + m * stride);
    sum.write(field + m * stride, stride);
  }
}

void Grid::differentiate(const double* values, const double* faces, double* derivative) const {
  RowSum sum = block(values, nodes);
  sum.add(1, faces);
  sum.add(1, faces + 1);
  sum.write_each(derivative_, derivative, stride, inverse_widths());
}

double Grid::integrate(const double* values) const {
  return row_dot(values, node_volumes(), nodes * stride);
}

double Grid::total(const double* field) const {
  double sum = row_dot(field, volumes(), stride);
  for (int m = 1; curved && m < std::min(modes, 3); ++m) {
    for (int cell = 0; cell < cells; ++cell) {
      sum += volumes()[cell] * geometry_[3 + m][cell] * field[m * stride + cell];
    }
  }
  return sum;
}

void Grid::shift_means(double* field, double sign) const {
  for (int m = 1; curved && m < std::min(modes, 3); ++m) {
    for_each_lane(stride, [=, share = geometry_[3 + m], mode = field + m * stride](int j) {
      field[j] += sign * share[j] * mode[j];
    });
  }
}

void Grid::project_function(const Sampler& function, int components, double* fields) const {
  constexpr int pieces = 4;
  const Quadrature gauss = gauss_legendre(6);
  std::vector<double> x(cells);
  std::vector<double> values(static_cast<std::size_t>(components) * cells);
  std::fill_n(fields, components * modes * stride, 0.0);
  for (int piece = 0; piece < pieces; ++piece) {
    for (std::size_t n = 0; n < gauss.points.size(); ++n) {
      const double y = (2 * piece + 1 - pieces + gauss.points[n]) / pieces;
      for (int cell = 0; cell < cells; ++cell) x[cell] = mesh.point(cell, y);
      function(x, values);
      for (int m = 0; m < modes; ++m) {
        const double weight = (m + 0.5) * gauss.weights[n] / pieces * legendre(m, y);
        for (int c = 0; c < components; ++c) {
          double* row = fields + (c * modes + m) * stride;
          const bool mean = curved && m == 0;
          for (int cell = 0; cell < cells; ++cell) {
            const double share =
                mean ? area_at(Geometry::sphere, x[cell]) * widths()[cell] / volumes()[cell] : 1;
            row[cell] += weight * share * values[c * cells + cell];
          }
        }
      }
    }
  }
  for (int c = 0; c < components; ++c) shift_means(fields + c * modes * stride, -1);
}

}  // namespace radverify
