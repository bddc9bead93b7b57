#include "references/analytic/analytic.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <memory>

#include "references/sampling.hpp"
#include "references/uncertainty.hpp"

namespace radverify {
namespace {

/// When the source goes off for good; infinity if it does not.
double switch_off_time(const Problem& problem) {
  const double end = problem.times.back();
  if (is_steady(problem.source, problem, {0, end})) return std::numeric_limits<double>::infinity();
  const auto off = std::ranges::find_if(problem.switch_times, [&](double t) {
    return t > 0 && t < end && is_steady(problem.source, problem, {0, t}) &&
           is_steady(problem.source, problem, {t, end}) &&
           std::ranges::max(values_at(problem.source, probe_points(problem.source, problem),
                                      0.5 * (t + end))) == 0;
  });
  needs(off != problem.switch_times.end(), "a source that is steady, or steady until it goes off");
  return *off;
}

}  // namespace

UniformMedium uniform_medium(const Problem& problem) {
  const std::optional<double> sigma_a = uniform_value(problem.sigma_a, problem);
  const std::optional<double> sigma_s = uniform_value(problem.sigma_s, problem);
  needs(sigma_a && sigma_s, "opacities that are the same everywhere and always");
  UniformMedium medium{*sigma_a, *sigma_s};
  if (problem.material) {
    needs(problem.material->exponent == 3, "a heat capacity that goes as T^3");
    medium.emission_per_energy = 4 * problem.a / problem.material->heat_capacity;
  }
  needs(!problem.source.varies_with_temperature, "a source that does not depend on T");
  if (uniform_value(problem.source, problem) != 0.0) {
    medium.source_until = problem.c * switch_off_time(problem);
  }
  return medium;
}

double initial_floor(const Problem& problem) {
  const double temperature =
      problem.material ? largest_value(problem.initial_temperature, problem) : 0;
  return std::max(largest_value(problem.initial_energy, problem),
                  problem.a * std::pow(temperature, 4));
}

double energy_in(const Panels& fields, Geometry geometry) {
  if (geometry == Geometry::slab) return fields.integral(energy_field);
  double sum = 0;
  integrate(fields.edges(),
            [&](double x, double weight) { sum += weight * area_at(geometry, x) * fields(x); });
  return sum;
}

void add_profile(Reference& reference, const Problem& problem, double time, Panels fields,
                 AnalyticError error) {
  const auto table = std::make_shared<const Panels>(std::move(fields));
  const auto sample_at = [table, c = problem.c, a = problem.a, heats = problem.material.has_value(),
                          flat = problem.geometry == Geometry::slab](double x, double offset) {
    std::array<double, field_count> values{};
    table->evaluate(x, values);
    // Where nothing has arrived the solution is exactly 0, and so is its error.
    if (values[energy_field] == 0) offset = 0;
    const double emission = std::max(values[emission_field], 0.0) + offset;
    return Sample{.energy = values[energy_field] + offset,
                  .flux = c * (values[flux_field] + offset),
                  .temperature = heats ? std::sqrt(std::sqrt(emission / a)) : Sample::unknown,
                  .pressure = flat ? values[pressure_field] : Sample::unknown};
  };
  const auto profile_with = [&](double offset) {
    return Profile{time, table->edges(), Panels::terms - 1,
                   [sample_at, offset](std::span<const double> x) {
                     std::vector<Sample> samples(x.size());
                     for (std::size_t i = 0; i < x.size(); ++i)
                       samples[i] = sample_at(x[i], offset);
                     return samples;
                   },
                   problem.geometry};
  };
  reference.solution.profiles.push_back(profile_with(0));
  reference.uncertainty.push_back(difference(profile_with(0), profile_with(error.largest)));
  if (error.in_places > 0) {
    const Uncertainty wider =
        difference(profile_with(0), profile_with(error.largest + error.in_places));
    Uncertainty& total = reference.uncertainty.back();
    total.energy.relative_max = wider.energy.relative_max;
    total.flux.relative_max = wider.flux.relative_max;
    total.temperature.relative_max = wider.temperature.relative_max;
  }
  if (error.integral > 0) {
    const double share = error.integral / energy_in(*table, problem.geometry);
    Uncertainty& total = reference.uncertainty.back();
    for (FieldUncertainty* field : {&total.energy, &total.flux, &total.temperature}) {
      field->relative_l1 += share;
    }
  }
}

}  // namespace radverify
