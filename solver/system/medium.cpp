#include "solver/system/medium.hpp"

#include <algorithm>
#include <cmath>

#include "solver/common/validate.hpp"
#include "solver/limiters/positivity.hpp"

namespace radverify {
namespace {

/// std::pow, with the powers of the usual heat capacities done by hand.
double emission_power(double base, double power) {
  if (power == 0) return 1;
  if (power == 3) return base * base * base;
  if (power == 0.25) return std::sqrt(std::sqrt(base));
  return power == 1 ? base : std::pow(base, power);
}

/// The y >= 0 with y + factor y^power = total, for power >= 1. The function is convex, so Newton's
/// method falls to the root from the smaller of the two one-term solutions.
double convex_root(double total, double factor, double power) {
  if (factor * emission_power(total, power - 1) < 1e-17) return total;
  double y = std::min(total, emission_power(total / factor, 1 / power));
  for (int iteration = 0; iteration < 100; ++iteration) {
    const double ratio = factor * emission_power(y, power - 1);
    const double step = (y * (1 + ratio) - total) / (1 + power * ratio);
    y -= step;
    if (!(step > 1e-8 * y)) break;
  }
  return y;
}

}  // namespace

Emission::Emission(const Discretisation& run) {
  if (!run.problem.material) return;
  const Material& material = *run.problem.material;
  power_ = 4 / (material.exponent + 1);
  factor_ = run.problem.a * std::pow(material.temperature(run.energy_unit), 4) / run.energy_unit;
}

double Emission::operator()(double e) const {
  return e == 0 ? 0 : factor_ * e * emission_power(std::abs(e), power_ - 1);
}

double Emission::slope(double e) const {
  // Where C_v grows faster than T^3 the slope is infinite at e = 0.
  return factor_ * power_ * emission_power(std::max(std::abs(e), 1e-100), power_ - 1);
}

double Emission::balance(double total, double share) const {
  const double size = std::abs(total);
  const double factor = share * factor_;
  if (size == 0 || factor == 0) return total;
  if (power_ >= 1) return std::copysign(convex_root(size, factor, power_), total);
  const double emitted = convex_root(size / factor, 1 / factor, 1 / power_);
  return std::copysign(std::pow(emitted, 1 / power_), total);
}

NodalCoefficient::NodalCoefficient(const Discretisation& run, const Coefficient& coefficient,
                                   std::string_view key, Kind kind)
    : run_(run),
      coefficient_(coefficient),
      key_(key),
      kind_(kind),
      unit_(kind == Kind::opacity ? 1 : run.problem.c * run.energy_unit),
      packed_(run.grid.node_positions().size()),
      values_(run.grid.rows(run.grid.nodes)) {}

bool NodalCoefficient::update(double t, std::span<const double> temperature) {
  if (time_ && !coefficient_.varies_with_temperature && coefficient_.same_at(*time_, t)) {
    return false;
  }
  time_ = t;
  // A steady source is worth projecting: it then emits the right power even on a mesh that does not
  // resolve it. A forcing was derived point by point, so beside one the source is sampled.
  const double soon = t + 1e-9 * run_.problem.times.back();
  if (kind_ == Kind::source && !run_.problem.manufactured && !coefficient_.constant &&
      !coefficient_.varies_with_temperature && coefficient_.same_at(t, soon)) {
    project(t);
  } else {
    sample(t, temperature);
  }
  return true;
}

void NodalCoefficient::sample(double t, std::span<const double> temperature) {
  const Grid& grid = run_.grid;
  coefficient_.evaluate(grid.node_positions(), t, temperature, packed_);
  if (kind_ != Kind::forcing) {
    require_non_negative(coefficient_, key_, grid.node_positions(), t, packed_);
  }
  for (int n = 0; n < grid.nodes; ++n) {
    RowSum{{1 / unit_, &packed_[n * grid.cells]}}.write(values_[n], grid.cells);
  }
}

void NodalCoefficient::project(double t) {
  const Grid& grid = run_.grid;
  Rows field = grid.rows(grid.modes);
  grid.project_function(
      [&](std::span<const double> x, std::span<double> values) {
        coefficient_.evaluate(x, t, {}, values);
        require_non_negative(coefficient_, key_, x, t, values);
        for (double& value : values) value /= unit_;
      },
      1, field[0]);
  Rows flags = grid.rows(1);
  scale_to_positive(grid, field[0], flags[0]);
  grid.to_nodes(field[0], values_[0]);
}

Medium::Medium(const Discretisation& run)
    : emission(run),
      run_(run),
      absorption_(run, run.problem.sigma_a, "medium.sigma_a", NodalCoefficient::Kind::opacity),
      scattering_(run, run.problem.sigma_s, "medium.sigma_s", NodalCoefficient::Kind::opacity),
      source_(run, run.problem.source, "medium.source", NodalCoefficient::Kind::source),
      total_(run.grid.rows(run.grid.nodes)),
      mean_free_path_(total_),
      occupied_(run.grid.rows(1)),
      was_occupied_(occupied_) {
  const Problem& problem = run.problem;
  if (problem.sigma_a.varies_with_temperature || problem.sigma_s.varies_with_temperature ||
      problem.source.varies_with_temperature) {
    temperature_.resize(run.grid.node_positions().size());
    (problem.manufactured ? problem.manufactured->temperature : problem.initial_temperature)
        .evaluate(run.grid.node_positions(), 0, {}, temperature_);
    coldest_.assign(run.grid.cells, HUGE_VAL);
    for (std::size_t i = 0; i < temperature_.size(); ++i) {
      double& coldest = coldest_[i % coldest_.size()];
      coldest = smaller(coldest, problem.material->energy(temperature_[i]) / run.energy_unit);
    }
  }
  if (!problem.manufactured) return;
  for (const Coefficient& forcing : problem.manufactured->moment_forcing) {
    forcing_.emplace_back(run, forcing, "forcing", NodalCoefficient::Kind::forcing);
  }
  forcing_.emplace_back(run, problem.manufactured->material_forcing, "forcing",
                        NodalCoefficient::Kind::forcing);
}

/// At a front a cell's polynomial undershoots, to where an opacity may be infinite. So formulas see
/// a cell cool only while it is smooth, and otherwise nothing colder than it has been.
void Medium::write_temperature(const double* material) {
  constexpr double smooth_ratio = 2;  // of the largest material energy in a cell to the least
  const Grid& grid = run_.grid;
  const double unit = run_.problem.material->temperature(run_.energy_unit);
  const double power = 1 / (run_.problem.material->exponent + 1);
  for (int cell = 0; cell < grid.cells; ++cell) {
    double least = HUGE_VAL;
    double largest = 0;
    for (int n = 0; n < grid.nodes; ++n) {
      least = smaller(least, material[n * grid.stride + cell]);
      largest = larger(largest, material[n * grid.stride + cell]);
    }
    if (largest < smooth_ratio * least) coldest_[cell] = smaller(coldest_[cell], least);
    for (int n = 0; n < grid.nodes; ++n) {
      temperature_[n * grid.cells + cell] =
          unit * emission_power(larger(material[n * grid.stride + cell], coldest_[cell]), power);
    }
  }
}

void Medium::update(double t, const double* material) {
  const Grid& grid = run_.grid;
  t = run_.data_time(t);
  if (depends_on_temperature()) write_temperature(material);
  const bool absorption_changed = absorption_.update(t, temperature_);
  if (scattering_.update(t, temperature_) || absorption_changed) combine_opacities();

  bool power_changed = source_.update(t, temperature_);
  for (NodalCoefficient& coefficient : forcing_) power_changed |= coefficient.update(t, {});
  if (!power_changed) return;
  emitted_power_ = grid.integrate(source());
  if (forcing_.empty()) return;
  emitted_power_ += grid.integrate(forcing(0));
  if (run_.problem.material) emitted_power_ += grid.integrate(forcing(run_.moments));
}

void Medium::combine_opacities() {
  const double thinnest = void_optical_depth / (run_.problem.x_right - run_.problem.x_left);
  const double in_void = run_.closure.order == 0 ? 1 / thinnest : 0;
  for_each_lane(total_.size(), [=, absorbing = absorption(), scattered = scattering(),
                                sum = total_[0], path = mean_free_path_[0]](int i) {
    sum[i] = absorbing[i] + scattered[i];
    path[i] = sum[i] < thinnest ? in_void : 1 / larger(sum[i], thinnest);
  });
  std::swap(occupied_, was_occupied_);
  for (int n = 0; n < run_.grid.nodes; ++n) {
    for_each_lane(run_.grid.stride, [n, path = mean_free_path_[n], any = occupied_[0]](int j) {
      any[j] = path[j] > 0 ? 1 : (n > 0 ? any[j] : 0);
    });
  }
  if (!std::equal(occupied_[0], occupied_[0] + run_.grid.cells, was_occupied_[0])) ++void_changes_;
}

}  // namespace radverify
