#include "references/ordinates/opacity_bands.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace radverify {
namespace {

/// Below and above the problem's own temperature.
constexpr int decades_searched = 4;
/// A step's stages lie up to a third of it apart.
constexpr double unseen_share = 1.0 / 3;
/// Stands for the contrast of a window that lets nothing through.
constexpr double largest_contrast = 1e12;

}  // namespace

OpacityBands::OpacityBands(const Problem& problem, const DataMap& map) {
  if (!problem.material) return;
  material_ = *problem.material;
  const Box box = box_of(problem);
  const std::vector<double> edges =
      edges_between(problem.x_left, problem.x_right, map.switches[x_axis]);
  for (const Coefficient* opacity : {&problem.sigma_a, &problem.sigma_s}) {
    if (!opacity->varies_with_temperature || !opacity->shape) continue;
    for (std::size_t i = 1; i < edges.size(); ++i)
      add_curve(*opacity, {edges[i - 1], edges[i]}, box);
  }
}

void OpacityBands::add_curve(const Coefficient& opacity, Range layer, const Box& box) {
  const double x = std::midpoint(layer.low, layer.high);
  const double t = box.along[t_axis].high / 2;
  Coefficient in_temperature;
  in_temperature.shape = opacity.shape->in_temperature(x, t);
  Curve curve{layer};
  std::vector<double> values;
  for (int decade = -decades_searched; decade < decades_searched; ++decade) {
    const double low = box.temperature * std::pow(10, decade);
    const std::vector<double> edges =
        map_coefficient(in_temperature, {{Range{low, 10 * low}}}).edges[x_axis];
    for (std::size_t i = 1; i < edges.size(); ++i) {
      for (const double share : {0.01, 0.5, 0.99})
        values.push_back(opacity(x, t, std::lerp(edges[i - 1], edges[i], share)));
      const auto [least, most] = std::ranges::minmax(std::span(values).last(3));
      curve.panels.push_back({{edges[i - 1], edges[i]}, {least, most}});
    }
  }
  if (std::ranges::is_sorted(values) || std::ranges::is_sorted(values, std::greater<>())) return;
  curves_.push_back(std::move(curve));
}

OpacityBands::Loss OpacityBands::passed_over(double x, double from, double to) const {
  const auto [low, high] = std::minmax(from, to);
  Loss loss;
  for (const Curve& curve : curves_) {
    if (!curve.layer.holds(x)) continue;
    const auto panel_of = [&](double temperature) {
      return std::partition_point(
          curve.panels.begin(), curve.panels.end() - 1,
          [=](const Panel& panel) { return panel.temperatures.high < temperature; });
    };
    const auto first = panel_of(low);
    const auto last = panel_of(high);
    const Range seen{std::min(first->opacities.low, last->opacities.low),
                     std::max(first->opacities.high, last->opacities.high)};
    for (auto panel = first + 1; panel < last; ++panel) {
      const auto [temperatures, opacities] = *panel;
      const double share = temperatures.width() / (high - low);
      const double beyond = std::max(opacities.high - seen.high, seen.low - opacities.low);
      if (share > unseen_share || !(beyond > 0)) continue;
      const double contrast = std::fmax(opacities.high / seen.high, seen.low / opacities.low);
      // The material crosses the band that many times faster, or slower, than the step assumed.
      loss.material += (std::fmin(contrast, largest_contrast) - 1) *
                       (material_.energy(temperatures.high) - material_.energy(temperatures.low));
      loss.opacity += share * beyond;
    }
  }
  return loss;
}

}  // namespace radverify
