#include "convergence/errors/box_truth.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "convergence/errors/file_mesh.hpp"
#include "solver/common/basis.hpp"

namespace radverify {

BoxTruth::BoxTruth(const BoxEquations& e, double time)
    : dimensions_(e.dimensions), time_(time == steady_time ? 0 : time) {
  const double c = e.solution.problem.c;
  std::vector<Expression> all{e.energy, c * e.flux[0], c * e.flux[1], c * e.flux[2], e.temperature};
  formulas_.emplace(all);
  for (const Variable axis : std::span(space_variables).first(dimensions_)) {
    for (std::size_t k = 0; k < box_fields.size(); ++k)
      all.push_back(derivative(derivative(all[k], axis), axis));
  }
  with_bends_.emplace(all);
}

BoxTruth::BoxTruth(const Problem& problem, Profile profile, const BoxCells& cells)
    : dimensions_(cells.axes.size()),
      time_(profile.time),
      problem_(&problem),
      profile_(std::move(profile)),
      normal_(cells.normal),
      centre_(cells.centre) {}

BoxTruth::Placed BoxTruth::place(std::array<double, 3> point) const {
  const Problem& p = *problem_;
  Placed placed;
  if (!centre_.empty()) {
    for (std::size_t axis = 0; axis < 3; ++axis) point[axis] -= centre_[axis];
    placed.x = std::sqrt(point[0] * point[0] + point[1] * point[1] + point[2] * point[2]);
    for (std::size_t axis = 0; axis < 3 && placed.x > 0; ++axis)
      placed.direction[axis] = point[axis] / placed.x;
  } else {
    for (std::size_t axis = 0; axis < dimensions_; ++axis) {
      placed.x += normal_[axis] * point[axis];
      placed.direction[axis] = normal_[axis];
    }
    const double length = p.x_right - p.x_left;
    const bool left_mirror = p.left.type == BoundaryType::reflecting;
    const bool right_mirror = p.right.type == BoundaryType::reflecting;
    const double period = p.left.type == BoundaryType::periodic ? length
                          : left_mirror && right_mirror         ? 2 * length
                                                                : 0;
    if (period > 0) placed.x -= period * std::floor((placed.x - p.x_left) / period);
    if ((placed.x < p.x_left && left_mirror) || (placed.x > p.x_right && right_mirror)) {
      placed.x = 2 * (placed.x < p.x_left ? p.x_left : p.x_right) - placed.x;
      for (double& component : placed.direction) component = -component;
    }
  }
  placed.unbounded = placed.x;
  const double inside = std::clamp(placed.x, p.x_left, p.x_right);
  placed.x = std::abs(placed.x - inside) <= position_slack(p) ? inside : Sample::unknown;
  return placed;
}

std::vector<double> BoxTruth::evaluate(const PointProgram& program, const BoxPoints& points) const {
  Points variables;
  for (std::size_t axis = 0; axis < 3; ++axis) variables[space_variables.at(axis)] = points[axis];
  variables[Variable::t] = {&time_, 1};
  return program(variables, points[0].size());
}

std::vector<double> BoxTruth::at(const BoxPoints& points) const {
  if (formulas_) return evaluate(*formulas_, points);
  const std::size_t count = points[0].size();
  std::vector<Placed> places(count);
  std::vector<double> x(count);
  for (std::size_t i = 0; i < count; ++i) {
    places[i] = place({points[0][i], points[1][i], points[2][i]});
    x[i] = std::isnan(places[i].x) ? problem_->x_left : places[i].x;
  }
  const std::vector<Sample> samples = profile_.sample(x);
  std::vector<double> fields(box_fields.size() * count);
  for (std::size_t i = 0; i < count; ++i) {
    fields[i] = std::isnan(places[i].x) ? Sample::unknown : samples[i].energy;
    for (std::size_t axis = 0; axis < 3; ++axis)
      fields[(1 + axis) * count + i] = places[i].direction[axis] * samples[i].flux;
    fields[4 * count + i] = samples[i].temperature;
  }
  return fields;
}

std::vector<double> BoxTruth::means(const BoxPoints& centres, const BoxPoints& widths,
                                    int rule) const {
  const std::size_t count = centres[0].size();
  const std::size_t size = box_fields.size() * count;
  if (rule == 1) {
    std::vector<double> all = evaluate(*with_bends_, centres);
    for (std::size_t axis = 0; axis < dimensions_; ++axis) {
      for (std::size_t first = 0; first < size; first += count) {
        const double* bend = &all[(axis + 1) * size + first];
        for (std::size_t i = 0; i < count; ++i)
          all[first + i] += widths[axis][i] * widths[axis][i] / 24 * bend[i];
      }
    }
    all.resize(size);
    return all;
  }
  const Quadrature gauss = gauss_legendre(rule);
  std::vector<double> sums(size);
  BoxPoints points = centres;
  for (int node = 0; node < (dimensions_ == 2 ? 1 : rule) * rule * rule; ++node) {
    double weight = 1;
    for (std::size_t axis = 0, digits = node; axis < dimensions_; ++axis, digits /= rule) {
      weight *= gauss.weights[digits % rule] / 2;
      const double offset = gauss.points[digits % rule] / 2;
      for (std::size_t i = 0; i < count; ++i)
        points[axis][i] = centres[axis][i] + offset * widths[axis][i];
    }
    const std::vector<double> values = at(points);
    for (std::size_t i = 0; i < size; ++i) sums[i] += weight * values[i];
  }
  return sums;
}

}  // namespace radverify
