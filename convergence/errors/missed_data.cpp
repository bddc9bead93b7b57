#include "convergence/errors/missed_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <numeric>

#include "solver/common/basis.hpp"
#include "solver/common/data_map.hpp"
#include "solver/common/mesh.hpp"

namespace radverify {
namespace {

constexpr int dense_point_count = 1 << 16;
constexpr int probed_times = 8;
/// A cell misjudges data if its nodes get their mean wrong by this share...
constexpr double misjudged_share = 0.01;
/// ...and that is this much of their integral over the domain, or of one mean free path.
constexpr double noticeable_share = 1e-4;
/// Neighbouring points whose values differ by less than this share count as one.
constexpr double alike_share = 0.05;

/// What a cell errs by is then seen but for a quarter, even at first order.
constexpr int lone_cell_parts = 4;

/// For some cells, a few points with weights that sum to 1.
using CellRules = std::map<int, Quadrature>;

/// Data that are averaged together, such as E and F, which must keep |F| <= c E.
struct Datum {
  const char* key;
  std::vector<Coefficient Problem::*> members;
  bool is_opacity = false;
};

/// `points` of [-1, 1] in every cell.
class CellSamples {
 public:
  CellSamples(const Problem& problem, const Mesh& mesh, Quadrature rule) : rule_(std::move(rule)) {
    for (int cell = 0; cell < mesh.cells(); ++cell) {
      for (const double y : rule_.points) x_.push_back(mesh.point(cell, y));
      temperature_.resize(x_.size(), problem.initial_temperature(mesh.point(cell, 0)));
    }
  }

  [[nodiscard]] std::vector<double> values(const Coefficient& data, double t) const {
    std::vector<double> result(x_.size());
    data.evaluate(x_, t, temperature_, result);
    return result;
  }

  [[nodiscard]] double mean(const std::vector<double>& values, int cell) const {
    const auto first = values.begin() + cell * std::ssize(rule_.weights);
    return std::inner_product(rule_.weights.begin(), rule_.weights.end(), first, 0.0) / 2;
  }

  /// One point for each stretch of the cell over which all the probes are alike.
  [[nodiscard]] Quadrature summary(const std::vector<std::vector<double>>& probes, int cell) const {
    const std::size_t size = rule_.points.size();
    const std::size_t first = cell * size;
    Quadrature result;
    for (std::size_t begin = 0, end = 0; begin < size; begin = end) {
      const auto alike = [&](const std::vector<double>& probe) {
        const double start = probe[first + begin];
        return std::abs(probe[first + end] - start) <= alike_share * std::abs(start);
      };
      double weight = rule_.weights[end++];
      while (end < size && std::ranges::all_of(probes, alike)) weight += rule_.weights[end++];
      result.points.push_back(x_[first + (begin + end) / 2]);
      result.weights.push_back(weight / 2);
    }
    return result;
  }

 private:
  Quadrature rule_;
  std::vector<double> x_;
  std::vector<double> temperature_;
};

Quadrature midpoint_rule(int size) {
  Quadrature rule{std::vector<double>(size), std::vector<double>(size, 2.0 / size)};
  for (int i = 0; i < size; ++i) rule.points[i] = (2 * i + 1.0) / size - 1;
  return rule;
}

Coefficient averaged(const Coefficient& data, const Mesh& mesh, const CellRules& rules) {
  Coefficient result = data;
  result.evaluate = [=](std::span<const double> x, double t, std::span<const double> temperature,
                        std::span<double> values) {
    data.evaluate(x, t, temperature, values);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const auto found = rules.find(mesh.locate(x[i]));
      if (found == rules.end()) continue;
      const auto& [points, weights] = found->second;
      std::vector<double> inner(points.size());
      data.evaluate(points, t, std::vector(points.size(), temperature.empty() ? 0 : temperature[i]),
                    inner);
      values[i] = std::inner_product(weights.begin(), weights.end(), inner.begin(), 0.0);
    }
  };
  return result;
}

class MissFinder {
 public:
  MissFinder(const Problem& problem, int cells, int degree)
      : problem_(problem),
        mesh_(make_mesh(problem, cells)),
        nodes_(problem, mesh_, gauss_legendre(degree + 1)),
        dense_(problem, mesh_, midpoint_rule(std::max(dense_point_count / cells, 32))) {}

  void look_at(const Datum& datum) {
    std::vector<std::vector<double>> probes;
    CellRules rules;
    for (const auto member : datum.members) {
      const Coefficient& data = problem_.*member;
      const auto time = [&](int i) { return horizon(problem_) * (i + 0.5) / probed_times; };
      for (int i = 0; i < probed_times && !data.constant; ++i) {
        if (i > 0 && data.same_at(time(i - 1), time(i))) continue;
        probes.push_back(dense_.values(data, time(i)));
        mark_cells(datum, probes.back(), nodes_.values(data, time(i)), rules);
      }
    }
    if (rules.empty()) return;
    for (auto& [cell, rule] : rules) rule = dense_.summary(probes, cell);
    for (const auto member : datum.members) {
      missed->seen.*member = averaged(problem_.*member, mesh_, rules);
    }
  }

  std::optional<MissedData> missed;

 private:
  void mark_cells(const Datum& datum, const std::vector<double>& dense,
                  const std::vector<double>& at_nodes, CellRules& rules) {
    double whole = 0;
    for (int cell = 0; cell < mesh_.cells(); ++cell) {
      whole += mesh_.width(cell) * std::abs(dense_.mean(dense, cell));
    }
    if (datum.is_opacity) whole = std::min(whole, 1.0);
    for (int cell = 0; cell < mesh_.cells(); ++cell) {
      const double mean = dense_.mean(dense, cell);
      const double error = std::abs(nodes_.mean(at_nodes, cell) - mean);
      const double share = error * mesh_.width(cell) / whole;
      if (!(error > misjudged_share * std::abs(mean) && share > noticeable_share)) continue;
      rules.try_emplace(cell);
      if (!missed) missed.emplace(MissedData{problem_});
      if (share <= worst_share_) continue;
      worst_share_ = share;
      missed->worst = fmt::format("{} between x = {:.4g} and {:.4g}", datum.key, mesh_.edges[cell],
                                  mesh_.edges[cell + 1]);
    }
  }

  const Problem& problem_;
  Mesh mesh_;
  CellSamples nodes_;
  CellSamples dense_;
  double worst_share_ = 0;
};

}  // namespace

std::optional<MissedData> find_missed_data(const Problem& problem, int cells, int degree) {
  if (problem.manufactured) return std::nullopt;
  MissFinder finder(problem, cells, degree);
  finder.look_at({"medium.sigma_a", {&Problem::sigma_a}, true});
  finder.look_at({"medium.sigma_s", {&Problem::sigma_s}, true});
  finder.look_at({"medium.source", {&Problem::source}});
  finder.look_at({"initial.E", {&Problem::initial_energy, &Problem::initial_flux}});
  finder.look_at({"initial.T", {&Problem::initial_temperature}});
  std::optional<MissedData> missed = std::move(finder.missed);
  Problem split = with_lone_cells_split(missed ? missed->seen : problem, cells, lone_cell_parts);
  const std::size_t added = split.breaks.size() - problem.breaks.size();
  if (added == 0) return missed;
  const auto first = std::ranges::mismatch(problem.breaks, split.breaks).in2;
  const std::string layer = fmt::format("the layer at x = {:.4g}, which has one cell", *first);
  return MissedData{std::move(split), missed ? missed->worst : layer, static_cast<int>(added)};
}

Problem with_lone_cells_split(Problem problem, int cells, int parts) {
  const std::vector<double> edges = make_mesh(problem, cells).edges;
  const std::vector<double> fixed = edges_between(problem.x_left, problem.x_right, problem.breaks);
  const auto is_fixed = [&](double x) { return std::ranges::binary_search(fixed, x); };
  for (std::size_t i = 0; i + 1 < edges.size() && fixed.size() > 2; ++i) {
    if (!is_fixed(edges[i]) || !is_fixed(edges[i + 1])) continue;
    for (int part = 1; part < parts; ++part) {
      problem.breaks.push_back(std::lerp(edges[i], edges[i + 1], 1.0 * part / parts));
    }
  }
  std::ranges::sort(problem.breaks);
  return problem;
}

}  // namespace radverify
