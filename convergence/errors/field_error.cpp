#include "convergence/errors/field_error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "radverify/errors.hpp"

namespace radverify {
namespace {

Nodes nodes_against(const Reference& reference, std::size_t time, const Profile& profile) {
  if (reference.points.empty()) {
    return nodes_for(std::array{&profile, &reference.solution.profiles.at(time)});
  }
  std::vector<double> x = reference.points.at(time);
  std::erase_if(x, [&](double point) {
    return point < profile.edges.front() || point > profile.edges.back();
  });
  if (x.empty()) {
    throw InputError(fmt::format("no point of the table {} lies among the data at t = {}",
                                 reference.info.name, profile.time));
  }
  std::ranges::sort(x);
  return nodes_at(x, x.front(), x.back(), profile.geometry);
}

}  // namespace

double FieldError::relative(Norm norm) const {
  return vanishes ? Sample::unknown : difference.relative(norm);
}

double FieldError::relative_uncertainty(Norm norm) const {
  return uncertainty[norm] > 0 ? uncertainty[norm] / difference.size[norm] : 0;
}

double FieldError::relative_doubt(Norm norm) const {
  const double size = difference.size[norm];
  return relative_uncertainty(norm) + (size > 0 ? rounding.size[norm] / size : 0);
}

const FieldUncertainty& uncertainty_of(const Uncertainty& uncertainty, Field field) {
  if (field == Field::energy) return uncertainty.energy;
  return is_flux(field) ? uncertainty.flux : uncertainty.temperature;
}

double uncertainty_of(const Reference& reference) {
  double largest = Sample::unknown;
  for (const Uncertainty& each : reference.uncertainty) {
    largest = std::fmax(largest, each.energy.relative_l1);
  }
  return largest;
}

Yardstick::Yardstick(const Problem& problem, const Reference& reference, std::size_t time,
                     const Profile& profile)
    : Yardstick(problem, reference, time, nodes_against(reference, time, profile), {}) {
  truth_ = reference.solution.profiles.at(time).sample(nodes_.x);
}

Yardstick::Yardstick(const Problem& problem, const Reference& reference, std::size_t time,
                     Nodes nodes, std::vector<Sample> truth)
    : nodes_(std::move(nodes)),
      truth_(std::move(truth)),
      uncertainty_(reference.uncertainty.at(time)),
      time_(reference.solution.profiles.at(time).time),
      c_(problem.c),
      table_(!reference.points.empty()) {}

bool Yardstick::has(Field field) const {
  return field == Field::energy || std::ranges::any_of(truth_, [field](const Sample& sample) {
           return !std::isnan(value_of(sample, field));
         });
}

std::vector<double> Yardstick::tabulated(std::span<const Sample> samples, Field field) const {
  std::vector<double> values = values_of(samples, field);
  for (std::size_t i = 0; table_ && i < values.size(); ++i) {
    if (std::isnan(value_of(truth_[i], field))) values[i] = 0;
  }
  return values;
}

std::vector<double> Yardstick::weights(Field field) const {
  std::vector<double> weights = nodes_.weights;
  for (std::size_t i = 0; table_ && i < weights.size(); ++i) {
    if (std::isnan(value_of(truth_[i], field))) weights[i] = 0;
  }
  return weights;
}

Norms Yardstick::distance(std::span<const Sample> first, std::span<const Sample> second,
                          Field field) const {
  return difference(nodes_.weights, tabulated(first, field), tabulated(second, field)).error;
}

FieldError Yardstick::error(const std::string& model, std::span<const Sample> values,
                            Field field) const {
  FieldError result{model, time_, field,
                    difference(nodes_.weights, tabulated(values, field), tabulated(truth_, field))};
  const Norms& size = result.difference.size;
  const double l1 = uncertainty_of(uncertainty_, field).relative_l1 * size.l1;
  const double linf = uncertainty_of(uncertainty_, field).relative_max * size.linf;
  result.uncertainty = {l1, std::sqrt(l1) * std::sqrt(linf), linf};  // Hoelder's inequality
  double floor = 0;
  if (field == Field::flux) {
    floor =
        round_off_in(field, c_, norms_of(nodes_.weights, tabulated(truth_, Field::energy)).linf, 0);
  }
  result.vanishes = size.linf <= floor;
  return result;
}

double round_off_in(Field field, double c, double energy, double temperature, double steps) {
  const double size = field == Field::temperature ? temperature
                      : is_flux(field)            ? c * energy
                                                  : energy;
  return size * std::numeric_limits<double>::epsilon() * std::max(4000.0, 10 * steps);
}

}  // namespace radverify
