#include "convergence/judge/draft.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "solver/common/data_map.hpp"

namespace radverify {
namespace {

double to_four_digits(double value) {
  return std::stod(fmt::format("{:.4g}", value));
}

Curve1D box_between(const char* variable, double from, double to) {
  return {fmt::format("({0} > {1}) * ({0} < {2})", variable, from, to),
          [=](double u) { return u > from && u < to ? 1 : 0; },
          [=](double u) { return std::clamp(u, from, to) - from; },
          {from, to}};
}

Curve1D bell_at(const char* variable, double centre, double width) {
  Curve1D bell{fmt::format("exp(-(({} - {}) / {})^2)", variable, centre, width),
               [=](double u) { return std::exp(-std::pow((u - centre) / width, 2)); },
               [=](double u) {
                 return width / (2 * std::numbers::inv_sqrtpi) *
                        (std::erfc((centre - u) / width) - std::erfc(centre / width));
               }};
  for (int i = -7; i <= 7; ++i) bell.edges.push_back(centre + i * width);
  return bell;
}

Curve1D plus(const Curve1D& first, double weight, const Curve1D& second) {
  Curve1D sum{fmt::format("{} + {} * {}", first.formula, weight, second.formula),
              [=](double u) { return first.value(u) + weight * second.value(u); },
              [=](double u) { return first.integral(u) + weight * second.integral(u); },
              first.edges};
  sum.edges.insert(sum.edges.end(), second.edges.begin(), second.edges.end());
  return sum;
}

Curve1D level(double height) {
  return {fmt::format("{}", height), [=](double) { return height; },
          [=](double u) { return height * u; }};
}

std::string replaced(const std::string& formula, const std::map<char, std::string>& names) {
  std::string text;
  for (const char letter : formula)
    text += names.contains(letter) ? names.at(letter) : std::string(1, letter);
  return text;
}

}  // namespace

double Draft::between(double low, double high) {
  return low + (high - low) * to_four_digits(static_cast<double>(random_()) / 0x1p32);
}

double Draft::decades(double low, double high) {
  return to_four_digits(low * std::pow(high / low, between(0, 1)));
}

Curve1D Draft::layers(double largest, bool voids) {
  Curve1D opacity = level(voids && chance(0.5) ? 0 : decades(largest / 1000, largest));
  for (int count = static_cast<int>(between(0, 3.5)); count > 0; --count) {
    const double width = decades(1e-5, 0.3);
    const double from = between(0.02, 0.68);
    const Curve1D layer =
        chance(0.7) ? box_between("X", from, from + width) : bell_at("X", from, width / 4);
    opacity = plus(opacity, decades(largest / 1000, largest) / width, layer);
  }
  return opacity;
}

Curve1D Draft::event(Range times) {
  const double kind = between(0, 1);
  const double width = times.width() * decades(1e-5, 0.1);
  const double start = between(times.low, times.high - width);
  const Curve1D background = level(chance(0.5) ? 0 : decades(1e-3, 1));
  const double height = times.width() / width * decades(1e-3, 1);
  if (kind < 0.35) return plus(background, height, bell_at("S", start, width / 4));
  if (kind < 0.65) return plus(background, height, box_between("S", start, start + width));
  if (kind > 0.85) return level(1);
  const auto share = [=](double s) { return std::clamp((s - start) / width, 0.0, 1.0); };
  return plus(
      background, 1,
      {fmt::format("min(max((S - {}) / {}, 0), 1)", start, width),
       share,
       [=](double s) { return width * share(s) * share(s) / 2 + std::max(s - start - width, 0.0); },
       {start, start + width}});
}

void Draft::set(const std::string& key, const std::string& formula) {
  const char* unit = key == "medium.source"      ? " * U * c / L"
                     : key.starts_with("medium") ? " / L"
                     : key == "initial.T"        ? " * (U / a)^0.25"
                                                 : " * U";
  const std::string text = replaced(formula, {{'X', "(x / L)"}, {'S', "(c * t / L)"}});
  lines_ += key.starts_with("material") ? fmt::format("{} = '{}'\n", key, text)
                                        : fmt::format("{} = '({}){}'\n", key, text, unit);
}

void Draft::set_boundary(const char* side, const char* type, const std::string& energy) {
  lines_ += fmt::format("boundary.{}.type = '{}'\n", side, type);
  if (!energy.empty()) set(fmt::format("boundary.{}.E", side), energy);
}

KnownProblem Draft::finish(double time, KnownProblem answer) {
  const bool plain = chance(0.3);
  const double length = plain ? 1 : decades(1e-6, 1e18);
  const double c = plain ? 1 : decades(1e-3, 3e10);
  const double unit = plain ? 1 : decades(1e-20, 1e20);
  answer.toml = fmt::format(
      "times = {}\nconstants = {{ c = {:e}, a = {:e} }}\nparameters = {{ L = {:e}, U = {:e} }}\n"
      "domain.x = ['{} * L', 'L']\n{}",
      time == steady_time ? "'steady'" : fmt::format("['{} * L / c']", time), c,
      plain ? 1 : decades(1e-15, 1e15), length, unit, left_, lines_);
  answer.energy = [=, own = answer.energy](double x) { return unit * own(x / length); };
  answer.edges = edges_between(left_, 1, answer.edges);

  TransportSettings& settings = answer.settings;
  settings = {.tolerance = decades(1e-7, 1e-2),
              .points = answer.only_at,
              .work_limit = sphere_ ? 1e9 : 2e8};
  const double kind = between(0, 1);
  if (settings.points.empty() && kind < 0.25) settings.norm = ToleranceNorm::relative_l1;
  for (int count = answer.only_at.empty() && kind > 0.45 ? static_cast<int>(between(1, 3.5)) : 0;
       count > 0; --count) {
    // Not quite on an inner edge, where E may jump.
    const double edge = answer.edges[random_() % answer.edges.size()];
    const double near = edge + (chance(0.5) ? 1 : -1) * decades(1e-7, 1e-2);
    settings.points.push_back(chance(0.5) ? between(left_, 1) : std::clamp(near, left_, 1.0));
  }
  for (std::vector<double>* places : {&answer.edges, &answer.only_at, &settings.points}) {
    for (double& x : *places) x *= length;
  }
  return answer;
}

double quadrature(double low, double high, std::vector<double> cuts,
                  const std::function<double(double)>& integrand) {
  if (!(high > low)) return 0;
  // The tanh-sinh rule. Boost's adapts to a tolerance, and takes ten times as long here.
  static const auto rule = [] {
    constexpr double step = 1.0 / 24;
    std::vector<std::array<double, 2>> nodes;  // the distance from an end, and the weight
    for (int i = 0; i * step < 3.2; ++i) {
      const double u = std::numbers::pi / 2 * std::sinh(i * step);
      const double weight =
          std::numbers::pi / 4 * step * std::cosh(i * step) / std::pow(std::cosh(u), 2);
      nodes.push_back({1 / (1 + std::exp(2 * u)), i == 0 ? weight / 2 : weight});
    }
    return nodes;
  }();
  cuts = edges_between(low, high, std::move(cuts));
  double sum = 0;
  for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
    const double width = cuts[i + 1] - cuts[i];
    for (const auto& [distance, weight] : rule) {
      sum += width * weight *
             (integrand(cuts[i] + width * distance) + integrand(cuts[i + 1] - width * distance));
    }
  }
  return sum;
}

}  // namespace radverify
