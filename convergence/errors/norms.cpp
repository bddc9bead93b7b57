#include "convergence/errors/norms.hpp"

#include <algorithm>
#include <cmath>

#include "solver/common/basis.hpp"

namespace radverify {
namespace {

/// Sorted, less those that only round-off sets apart: a jump must not lie between two of them.
std::vector<double> distinct_edges(std::vector<double> edges) {
  std::ranges::sort(edges);
  const double tiny = 1e-13 * std::max(std::abs(edges.front()), std::abs(edges.back()));
  const auto same = [tiny](double a, double b) { return b - a <= tiny; };
  edges.erase(std::unique(edges.begin(), edges.end(), same), edges.end());
  return edges;
}

void add_interval(Nodes& nodes, const Quadrature& rule, double left, double right,
                  Geometry geometry) {
  for (std::size_t q = 0; q < rule.points.size(); ++q) {
    nodes.x.push_back(std::lerp(left, right, (1 + rule.points[q]) / 2));
    nodes.weights.push_back(rule.weights[q] * (right - left) / 2 *
                            area_at(geometry, nodes.x.back()));
  }
}

}  // namespace

double value_of(const Sample& sample, Field field) {
  if (field == Field::energy) return sample.energy;
  return field == Field::flux ? sample.flux : sample.temperature;
}

std::vector<Field> fields_of(const Problem& problem) {
  return {all_fields.begin(), all_fields.end() - (problem.material ? 0 : 1)};
}

double Norms::operator[](Norm norm) const {
  if (norm == Norm::l1) return l1;
  return norm == Norm::l2 ? l2 : linf;
}

Nodes nodes_for(std::span<const Profile* const> profiles) {
  std::vector<double> edges;
  int degree = 0;
  Geometry geometry = Geometry::slab;
  for (const Profile* profile : profiles) {
    geometry = std::max(geometry, profile->geometry);
    edges.insert(edges.end(), profile->edges.begin(), profile->edges.end());
    degree = std::max(degree, profile->degree);
  }
  edges = distinct_edges(std::move(edges));
  // The error of degree k changes sign about k + 1 times in a cell, and |error| has a kink at each.
  Quadrature rule = gauss_legendre(2 * std::min(degree, 4) + 8);
  for (const double end : {-1 + 1e-6, 1 - 1e-6}) {
    rule.points.push_back(end);
    rule.weights.push_back(0);
  }
  Nodes nodes;
  for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
    add_interval(nodes, rule, edges[i], edges[i + 1], geometry);
  }
  return nodes;
}

Nodes nodes_at(std::vector<double> x, double left, double right, Geometry geometry) {
  std::vector<double> weights(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double end = i + 1 < x.size() ? (x[i] + x[i + 1]) / 2 : right;
    weights[i] = volume_between(geometry, left, end);
    left = end;
  }
  // A lone point spans nothing: its norms are its value.
  if (x.size() == 1 && weights[0] == 0) weights[0] = 1;
  return {std::move(x), std::move(weights)};
}

std::vector<double> values_of(std::span<const Sample> samples, Field field) {
  std::vector<double> values(samples.size());
  std::ranges::transform(samples, values.begin(),
                         [field](const Sample& sample) { return value_of(sample, field); });
  return values;
}

Norms norms_of(std::span<const double> weights, std::span<const double> values) {
  if (values.empty()) return {};
  double largest = 0;
  for (const double value : values) {
    if (!std::isfinite(value)) return {};
    largest = std::max(largest, std::abs(value));
  }
  if (largest == 0) return {0, 0, 0};
  double sum = 0;
  double squares = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double scaled = std::abs(values[i]) / largest;
    sum += weights[i] * scaled;
    squares += weights[i] * scaled * scaled;
  }
  return {sum * largest, std::sqrt(squares) * largest, largest};
}

double Difference::relative(Norm norm) const {
  return error[norm] == 0 ? 0 : error[norm] / size[norm];
}

Difference difference(std::span<const double> weights, std::span<const double> values,
                      std::span<const double> truth) {
  std::vector<double> errors(values.size());
  std::ranges::transform(values, truth, errors.begin(), std::minus<>());
  return {norms_of(weights, errors), norms_of(weights, truth)};
}

std::array<Difference, 3> differences(const Profile& profile, const Profile& truth) {
  const Nodes nodes = nodes_for(std::array{&profile, &truth});
  const std::vector<Sample> values = profile.sample(nodes.x);
  const std::vector<Sample> true_values = truth.sample(nodes.x);
  std::array<Difference, 3> result;
  std::ranges::transform(all_fields, result.begin(), [&](Field field) {
    return difference(nodes.weights, values_of(values, field), values_of(true_values, field));
  });
  return result;
}

std::vector<Sample> cell_averages(const Profile& profile, std::span<const double> edges) {
  // Cells far narrower than the profile's own need few points, and there may be a million.
  const bool narrow = edges.size() > 100 * profile.edges.size() + 10'000;
  const Quadrature rule = gauss_legendre(narrow ? (profile.geometry == Geometry::sphere ? 3 : 2)
                                                : std::max(profile.degree / 2 + 2, 6));
  constexpr std::size_t cells_at_once = 4096;
  std::vector<Sample> averages(edges.size() - 1, Sample{0, 0, 0});
  for (std::size_t first = 0; first < averages.size(); first += cells_at_once) {
    Nodes nodes;
    std::vector<std::size_t> owners;
    auto inner = std::ranges::upper_bound(profile.edges, edges[first]);
    for (std::size_t cell = first; cell < std::min(first + cells_at_once, averages.size());
         ++cell) {
      double left = edges[cell];
      for (; inner != profile.edges.end() && *inner < edges[cell + 1]; left = *inner++) {
        add_interval(nodes, rule, left, *inner, profile.geometry);
      }
      add_interval(nodes, rule, left, edges[cell + 1], profile.geometry);
      owners.resize(nodes.x.size(), cell);
    }
    const std::vector<Sample> samples = profile.sample(nodes.x);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const double share = nodes.weights[i] /
                           volume_between(profile.geometry, edges[owners[i]], edges[owners[i] + 1]);
      averages[owners[i]].energy += share * samples[i].energy;
      averages[owners[i]].flux += share * samples[i].flux;
      averages[owners[i]].temperature += share * samples[i].temperature;
    }
  }
  return averages;
}

}  // namespace radverify
