#include "convergence/studies/suspects.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>
#include <utility>

namespace radverify {
namespace {

/// A fitted factor this near to a constant is named as it. The scheme's own error moves the fit.
constexpr double factor_agreement = 0.02;
/// The ends of the domain, as a share of it on each side.
constexpr double boundary_zone = 0.1;

double share_explained(const Residual& r, std::span<const double> predicted) {
  return 1 - r.distance_to(predicted) / r.distance_to(r.truth);
}

/// The k for which k `shape` comes nearest to `target`, in the mean square.
double best_multiple(const Residual& r, std::span<const double> shape,
                     std::span<const double> target) {
  const double scale = norms_of(r.nodes.weights, shape).linf;
  double along = 0;
  double square = 0;
  for (std::size_t i = 0; i < shape.size(); ++i) {
    along += r.nodes.weights[i] * (shape[i] / scale) * (target[i] / scale);
    square += r.nodes.weights[i] * (shape[i] / scale) * (shape[i] / scale);
  }
  return along / square;
}

std::vector<double> times_factor(std::vector<double> values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

std::string name_of_factor(double factor, const Inquiry& inquiry) {
  const Problem& p = inquiry.problem;
  constexpr double sphere = 4 * std::numbers::pi;
  std::vector<std::pair<const char*, double>> constants{
      {"c", p.c}, {"a", p.a}, {"4 pi", sphere}, {"a c", p.a * p.c}, {"c / (4 pi)", p.c / sphere}};
  // Many codes write the integral over the domain into their history.
  if (inquiry.slice == nullptr) constants.emplace_back("the domain's length", p.x_right - p.x_left);
  for (const auto& [name, value] : constants) {
    if (std::abs(value - 1) < 5 * factor_agreement) continue;
    const char* sign = factor < 0 ? "minus " : "";
    if (std::abs(std::abs(factor) / value - 1) <= factor_agreement) {
      return fmt::format(", which is {}{}", sign, name);
    }
    if (std::abs(std::abs(factor) * value - 1) <= factor_agreement) {
      return fmt::format(", which is {}1 over {}", sign, name);
    }
  }
  return "";
}

std::optional<Suspicion> constant_factor(const Inquiry& inquiry) {
  const Residual& r = inquiry.residual;
  const double factor = best_multiple(r, r.truth, r.values);
  const std::vector<double> predicted = times_factor(r.truth, factor);
  // A factor near 0 explains any field that is far too small, unless its shape is right too.
  const double size = norms_of(r.nodes.weights, r.values).l1;
  if (!(r.distance_to(predicted) < (1 - most_of_the_error) * size)) return std::nullopt;
  if (r.field == Field::flux && std::abs(factor + 1) <= factor_agreement) {
    return Suspicion{"sign", "F has the wrong sign", share_explained(r, predicted)};
  }
  const bool near_one = std::abs(factor - 1) < 0.01;
  return Suspicion{
      "factor",
      fmt::format("{} is the reference times {}{}", name_of(r.field),
                  near_one ? fmt::format("1{:+.2e}", factor - 1) : fmt::format("{:.4g}", factor),
                  name_of_factor(factor, inquiry)),
      share_explained(r, predicted)};
}

/// The slice, with each row moved by `cells` of its own width.
TimeSlice shifted(const TimeSlice& slice, double cells, const Problem& problem) {
  TimeSlice moved{.nodes = slice.nodes, .edges = slice.edges};
  const auto move = [&](std::vector<double>& x) {
    const std::vector<double> old = x;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const std::size_t low = i > 0 ? i - 1 : 0;
      const std::size_t high = std::min(i + 1, x.size() - 1);
      const double width = (old[high] - old[low]) / static_cast<double>(high - low);
      x[i] = std::clamp(old[i] + cells * width, problem.x_left, problem.x_right);
    }
  };
  move(moved.nodes.x);
  move(moved.edges);
  return moved;
}

std::optional<Suspicion> half_a_cell(const Inquiry& inquiry) {
  if (inquiry.truth == nullptr || inquiry.slice->nodes.x.size() < 2) return std::nullopt;
  const Residual& r = inquiry.residual;
  const auto share = [&](double cells) {
    const TimeSlice moved = shifted(*inquiry.slice, cells, inquiry.problem);
    return share_explained(r, values_of(as_in_slice(*inquiry.truth, moved), r.field));
  };
  const double left = share(-0.5);
  const double right = share(0.5);
  return Suspicion{"half-cell",
                   fmt::format("the values belong half a cell to the {} of their x, as when edges "
                               "and centres are mixed up",
                               left > right ? "left" : "right"),
                   std::fmax(left, right)};
}

std::optional<Suspicion> averages_and_points(const Inquiry& inquiry) {
  if (inquiry.truth == nullptr) return std::nullopt;
  const bool taken_for_points = inquiry.slice->edges.empty();
  TimeSlice other{.nodes = inquiry.slice->nodes};
  if (taken_for_points) {
    other.edges = {inquiry.slice->left};
    for (const double width :
         nodes_at(other.nodes.x, inquiry.slice->left, inquiry.slice->right).weights) {
      other.edges.push_back(std::min(other.edges.back() + width, inquiry.slice->right));
    }
  }
  const Residual& r = inquiry.residual;
  return Suspicion{taken_for_points ? "averages" : "points",
                   taken_for_points
                       ? "the values are cell averages, which need --averages"
                       : "the values are those at the centres, so leave out --averages",
                   share_explained(r, values_of(as_in_slice(*inquiry.truth, other), r.field))};
}

std::optional<Suspicion> time_offset(const Inquiry& inquiry) {
  const std::optional<TruthRates> rates = inquiry.rates ? inquiry.rates() : std::nullopt;
  if (!rates) return std::nullopt;
  const Residual& r = inquiry.residual;
  std::vector<double> predicted = r.truth;
  std::vector<double> slope(predicted.size());
  std::vector<double> rest(predicted.size());
  double offset = 0;
  for (int gauss_newton = 0; gauss_newton < 5; ++gauss_newton) {
    for (std::size_t i = 0; i < predicted.size(); ++i) {
      slope[i] = rates->first[i] + offset * rates->second[i];
      rest[i] = r.values[i] - predicted[i];
    }
    offset += best_multiple(r, slope, rest);
    for (std::size_t i = 0; i < predicted.size(); ++i) {
      predicted[i] = r.truth[i] + offset * (rates->first[i] + offset * rates->second[i] / 2);
    }
  }
  // Further off, the parabola in t no longer stands for the reference.
  if (!(std::abs(offset) <= inquiry.time / 4)) return std::nullopt;
  return Suspicion{"time",
                   fmt::format("the values belong to a time {} by {:.2g}",
                               offset > 0 ? "later" : "earlier", std::abs(offset)),
                   share_explained(r, predicted)};
}

std::optional<Suspicion> boundary(const Inquiry& inquiry) {
  if (inquiry.slice == nullptr) return std::nullopt;
  const Residual& r = inquiry.residual;
  const Problem& p = inquiry.problem;
  std::array<double, 2> error{};
  double field_at_ends = 0;
  for (std::size_t i = 0; i < r.values.size(); ++i) {
    const double place = (r.nodes.x[i] - p.x_left) / (p.x_right - p.x_left);
    if (std::min(place, 1 - place) > boundary_zone) continue;
    error[place < 0.5 ? 0 : 1] += r.nodes.weights[i] * std::abs(r.values[i] - r.truth[i]);
    field_at_ends += r.nodes.weights[i] * std::abs(r.truth[i]);
  }
  // Where the solution itself keeps to an end, so does any error.
  if (field_at_ends > norms_of(r.nodes.weights, r.truth).l1 / 2) return std::nullopt;
  const double total = r.distance_to(r.truth);
  const double larger = std::max(error[0], error[1]) / total;
  const bool one_end = larger >= most_of_the_error;
  return Suspicion{"boundary",
                   fmt::format("the error keeps to {}, so look at the boundary condition",
                               !one_end              ? "the two ends"
                               : error[0] > error[1] ? "the left end"
                                                     : "the right end"),
                   one_end ? larger : (error[0] + error[1]) / total};
}

/// To add a suspect, write its function and list it here.
constexpr std::array usual_suspects{constant_factor, half_a_cell, averages_and_points, time_offset,
                                    boundary};

}  // namespace

std::vector<Suspicion> test_suspects(const Inquiry& inquiry) {
  std::vector<Suspicion> found;
  for (const auto suspect : usual_suspects) {
    std::optional<Suspicion> suspicion = suspect(inquiry);
    if (suspicion && suspicion->share >= most_of_the_error) found.push_back(std::move(*suspicion));
  }
  std::ranges::stable_sort(found, std::greater<>(), &Suspicion::share);
  return found;
}

}  // namespace radverify
