#include "references/analytic/panels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include <utility>
#include "references/sampling.hpp"
#include "solver/common/basis.hpp"
#include "solver/common/interrupt.hpp"

namespace radverify {
namespace {

constexpr int last_term = Panels::terms - 1;
constexpr int max_panels = 4000;

/// cos(pi i / last_term)
double chebyshev_cosine(int i) {
  static const auto table = [] {
    std::array<double, std::size_t{2} * last_term> cosines{};
    for (int j = 0; j < 2 * last_term; ++j) cosines[j] = std::cos(std::numbers::pi * j / last_term);
    return cosines;
  }();
  return table[i % (2 * last_term)];
}

/// T_l(y) where `second` is y, and U_l(y) where it is 2y.
std::array<double, Panels::terms> chebyshev_polynomials(double y, double second) {
  std::array<double, Panels::terms> p{1, second};
  for (int l = 2; l < Panels::terms; ++l) p[l] = 2 * y * p[l - 1] - p[l - 2];
  return p;
}

}  // namespace

Panels::Panels(std::vector<double> seeds, int components, const Function& function,
               double tolerance)
    : components_(components),
      narrowest_(1e-13 * std::max(std::abs(seeds.front()), std::abs(seeds.back()))),
      edges_{seeds.front()} {
  // All seeds are fitted first, so that the largest value is known when panels are judged.
  std::vector<std::vector<double>> fits(seeds.size() - 1);
  for (std::size_t i = 0; i < fits.size(); ++i) fits[i] = fit(seeds[i], seeds[i + 1], function);
  for (std::size_t i = 0; i < fits.size(); ++i) {
    append(seeds[i], seeds[i + 1], fits[i], function, tolerance);
  }
}

std::vector<double> Panels::fit(double left, double right, const Function& function) {
  stop_if_interrupted();
  // The end points move inwards by a few ulps, to stay on this side of a jump.
  const double inset = std::min(1e-15 * std::max(std::abs(left), std::abs(right)),  //
                                0.25 * (right - left));
  std::vector<double> values(components_);
  std::vector<double> series(terms * values.size());
  const auto end_weight = [](int i) { return i == 0 || i == last_term ? 0.5 : 1.0; };
  for (int node = 0; node < terms; ++node) {
    function(std::lerp(left + inset, right - inset, 0.5 + 0.5 * chebyshev_cosine(node)), values);
    for (const double value : values) {
      needs(std::isfinite(value), "finite data");
      largest_ = std::max(largest_, std::abs(value));
    }
    for (int l = 0; l < terms; ++l) {
      const double weight =
          2.0 / last_term * end_weight(node) * end_weight(l) * chebyshev_cosine(l * node);
      for (int i = 0; i < components_; ++i) series[l * components_ + i] += weight * values[i];
    }
  }
  return series;
}

void Panels::append(double left, double right, const std::vector<double>& series,
                    const Function& function, double tolerance) {
  const bool resolved = std::all_of(series.end() - 3L * components_, series.end(),
                                    [&](double c) { return std::abs(c) <= tolerance * largest_; });
  if (resolved || right - left < narrowest_) {
    needs(size() < max_panels, "data that are smooth between a moderate number of places");
    edges_.push_back(right);
    series_.insert(series_.end(), series.begin(), series.end());
    return;
  }
  const double middle = 0.5 * (left + right);
  append(left, middle, fit(left, middle, function), function, tolerance);
  append(middle, right, fit(middle, right, function), function, tolerance);
}

Panels::Place Panels::locate(double x) const {
  const auto above = std::ranges::upper_bound(edges_, x) - edges_.begin();
  const int panel = std::clamp(static_cast<int>(above) - 1, 0, size() - 1);
  const double share = (x - edges_[panel]) / (edges_[panel + 1] - edges_[panel]);
  return {panel, std::clamp(2 * share - 1, -1.0, 1.0)};
}

void Panels::evaluate(double x, std::span<double> values) const {
  const auto [panel, y] = locate(x);
  const auto polynomials = chebyshev_polynomials(y, y);
  const int count = components_;
  const double* series = &series_[static_cast<std::size_t>(panel) * terms * count];
  for (int i = 0; i < std::ssize(values); ++i) {
    double sum = 0;
    for (int l = 0; l < terms; ++l) sum += polynomials[l] * series[l * count + i];
    values[i] = sum;
  }
}

double Panels::integral(int component) const {
  double sum = 0;
  for (int panel = 0; panel < size(); ++panel) {
    for (int l = 0; l < terms; l += 2) {
      sum += (edges_[panel + 1] - edges_[panel]) / (1 - l * l) *
             series_[(panel * terms + l) * components_ + component];
    }
  }
  return sum;
}

double Panels::value(int panel, double y) const {
  const auto polynomials = chebyshev_polynomials(y, y);
  double sum = 0;
  for (int l = 0; l < terms; ++l)
    sum += polynomials[l] * series_[(panel * terms + l) * components_];
  return sum;
}

double Panels::slope(int panel, double y, int component) const {
  const auto second_kind = chebyshev_polynomials(y, 2 * y);
  double sum = 0;
  for (int l = 1; l < terms; ++l) {
    sum += l * second_kind[l - 1] * series_[(panel * terms + l) * components_ + component];
  }
  return 2 * sum / (edges_[panel + 1] - edges_[panel]);
}

double Panels::operator()(double x) const {
  const auto [panel, y] = locate(x);
  return value(panel, y);
}

double Panels::integral_over(int panel, double x, double way) const {
  static const Quadrature rule = gauss_legendre(terms / 2);
  const double half = (edges_[panel + 1] - edges_[panel]) / 2;
  // Clenshaw's sum, at all the points at once.
  std::array<double, terms / 2> y{};
  for (std::size_t q = 0; q < y.size(); ++q) {
    y[q] = (x - edges_[panel] + way * (1 + rule.points[q]) / 2) / half - 1;
  }
  std::array<double, terms / 2> next{};
  std::array<double, terms / 2> after{};
  const double* series = &series_[static_cast<std::size_t>(panel) * terms * components_];
  for (int l = last_term; l > 0; --l) {
    for (std::size_t q = 0; q < y.size(); ++q) {
      after[q] = std::exchange(next[q], series[l * components_] + 2 * y[q] * next[q] - after[q]);
    }
  }
  double sum = 0;
  for (std::size_t q = 0; q < y.size(); ++q)
    sum += rule.weights[q] * (series[0] + y[q] * next[q] - after[q]);
  return sum * way / 2;
}

double Panels::terms_from(int panel, int first) const {
  double worst = 0;
  for (int i = 0; i < components_; ++i) {
    double sum = 0;
    for (int l = first; l < terms; ++l)
      sum += std::abs(series_[(panel * terms + l) * components_ + i]);
    worst = std::max(worst, sum);
  }
  return worst;
}

Panels tabulate(const Coefficient& coefficient, const Problem& problem, double t) {
  const std::vector<double> x = dense_points(problem);
  const std::vector<double> expected = values_at(coefficient, x, t);
  std::vector<double> seeds = problem.breaks;
  if (coefficient.shape) {
    const Box then{{Range{problem.x_left, problem.x_right}, Range{t, t}}};
    std::ranges::copy(map_coefficient(coefficient, then).edges[x_axis], std::back_inserter(seeds));
  }
  seeds.push_back(x[std::ranges::max_element(expected) - expected.begin()]);
  for (int attempt = 0;; ++attempt) {
    needs(attempt < 100, "data with few narrow features");
    Panels panels(
        edges_between(problem.x_left, problem.x_right, seeds), 1,
        [&](double point, std::span<double> value) { value[0] = coefficient(point, t); }, 1e-12);
    std::vector<double> misfit(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) misfit[i] = std::abs(panels(x[i]) - expected[i]);
    const auto worst = std::ranges::max_element(misfit);
    if (*worst <= 1e-10 * panels.largest()) return panels;
    seeds.push_back(x[worst - misfit.begin()]);
  }
}

void grade_towards(std::vector<double>& points, double target, double offset, int count) {
  for (int i = 0; i < count; ++i) points.push_back(target + std::ldexp(offset, -2 * i));
}

}  // namespace radverify
