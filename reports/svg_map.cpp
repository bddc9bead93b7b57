#include "reports/svg_map.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <map>

namespace radverify {
namespace {

constexpr int shades = 8;  // on each side of white
constexpr int no_shade = shades + 1;

std::string colour_of(int shade) {
  if (shade == no_shade) return "#ccc";
  const std::array deepest =
      shade < 0 ? std::array{0.0, 90.0, 160.0} : std::array{190.0, 50.0, 0.0};
  const auto mixed = [&](int i) {
    return std::lround(std::lerp(255.0, deepest.at(i), std::abs(shade) / (1.0 * shades)));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", mixed(0), mixed(1), mixed(2));
}

std::string scaled_paths(const std::map<int, std::string>& paths, double across, double down) {
  std::string svg = fmt::format(
      R"svg(<g transform="scale({:.4f} {:.4f})" shape-rendering="crispEdges">)svg", across, down);
  for (const auto& [shade, path] : paths)
    svg += fmt::format(R"(<path d="{}" fill="{}"/>)", path, colour_of(shade));
  return svg + "</g>\n";
}

}  // namespace

double map_limit(std::span<const double> values) {
  double limit = 0;
  for (const double value : values) limit = std::fmax(limit, std::abs(value));
  return limit;
}

std::string draw_map(std::span<const double> values, double width, double height) {
  const int side = static_cast<int>(std::sqrt(values.size()));
  const double limit = map_limit(values);
  const auto shade_at = [&](int i, int j) {
    const double value = values[j * side + i];
    return !std::isfinite(value) ? no_shade
           : value == 0          ? 0
                                 : static_cast<int>(std::lround(shades * value / limit));
  };
  std::map<int, std::string> paths;
  for (int j = 0; j < side; ++j) {
    for (int first = 0, end = 0; first < side; first = end) {
      while (end < side && shade_at(end, j) == shade_at(first, j)) ++end;
      paths[shade_at(first, j)] +=
          fmt::format("M{} {}h{}v1H{}z", first, side - 1 - j, end - first, first);
    }
  }
  return scaled_paths(paths, width / side, height / side);
}

std::string draw_map_key(double width, double height) {
  std::map<int, std::string> paths;
  for (int shade = -shades; shade <= shades; ++shade)
    paths[shade] = fmt::format("M{} 0h1v1h-1z", shade + shades);
  return scaled_paths(paths, width / (2 * shades + 1), height);
}

}  // namespace radverify
