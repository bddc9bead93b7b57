#include "references/analytic/odd_extension.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace radverify {
namespace {

/// Of tables of what are polynomials, or their ratios.
constexpr double copy_tolerance = 1e-11;

}  // namespace

Panels odd_extension(const Panels& radial) {
  std::vector<double> seeds = radial.edges();
  for (const double r : radial.edges()) seeds.push_back(-r);
  const double radius = radial.edges().back();
  return {edges_between(-radius, radius, seeds), 1,
          [&](double x, std::span<double> value) { value[0] = x * radial(std::abs(x)); },
          copy_tolerance};
}

SphereFields sphere_fields(const Panels& slab) {
  std::vector<double> flux_below{0};
  const auto flux_between = [&](double from, double to) {
    double sum = 0;
    std::array<double, field_count> values{};
    integrate(std::array{from, to}, [&](double x, double weight) {
      slab.evaluate(x, values);
      sum += weight * values[flux_field];
    });
    return sum;
  };
  const std::vector<double>& edges = slab.edges();
  for (int panel = 0; panel < slab.size(); ++panel) {
    flux_below.push_back(flux_below.back() + flux_between(edges[panel], edges[panel + 1]));
  }
  const auto fields_at = [&](double r, std::span<double> fields) {
    std::array<double, field_count> values{};
    std::ranges::fill(fields, 0);
    const int panel = std::min(static_cast<int>(std::ranges::upper_bound(edges, r) - edges.begin()),
                               slab.size()) -
                      1;
    if (panel > 0) {
      slab.evaluate(r, values);
      fields[energy_field] = values[energy_field] / r;
      fields[emission_field] = values[emission_field] / r;
      const double below = flux_below[panel] + flux_between(edges[panel], r);
      fields[flux_field] = (values[flux_field] - below / r) / r;
      return;
    }
    // Near the centre those ratios are 0 / 0, and these are the same as means of the slopes.
    integrate(std::array{0.0, 1.0}, [&](double share, double weight) {
      for (const AnalyticField field : {energy_field, flux_field, emission_field}) {
        fields[field] += weight * (field == flux_field ? share : 1) *
                         slab.slope(0, 2 * share * r / edges[1] - 1, field);
      }
    });
  };
  // Markov's inequality: the slope of an error of degree n is at most 2 n^2 / width times it.
  return {{edges, field_count, fields_at, sphere_table_tolerance},
          2.0 * Panels::terms * Panels::terms / edges[1]};
}

}  // namespace radverify
