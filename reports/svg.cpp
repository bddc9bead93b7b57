#include "reports/svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "reports/svg_axis.hpp"
#include "reports/svg_map.hpp"

namespace radverify {
namespace {

constexpr double figure_width = 480;
constexpr double frame_left = 66;
constexpr double frame_top = 32;
constexpr double frame_width = 398;
constexpr double frame_height = 250;
constexpr double frame_bottom = frame_top + frame_height;
constexpr double font_size = 13;

/// From the palette of Okabe and Ito, which the colour-blind can tell apart. The counts of colours,
/// dashes and markers share no factor, so that no two series look alike.
constexpr std::array line_colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"};
constexpr std::array line_dashes{"7 4", "9 3 2 3", "2 3", "13 4", "6 3 2 3 2 3", "4 6", "13 3 4 3"};
constexpr std::array marker_shapes{"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", "m-3-3h6v6h-6z",
                                   "m0-4.5l4 7h-8z", "m0-4.5l4.5 4.5-4.5 4.5-4.5-4.5z",
                                   "m0 4.5l4-7h-8z"};

struct Pen {
  std::string colour;
  std::string line;         ///< attributes; empty if no line is drawn
  const char* marker = "";  ///< a path from the point
};

std::vector<Pen> choose_pens(const Plot& plot) {
  std::vector<Pen> pens;
  std::size_t next = 0;
  for (const Series& series : plot.series) {
    if (series.stroke == Stroke::reference) {
      pens.push_back({"#000", R"(stroke-width="1.3")"});
    } else if (series.stroke == Stroke::guide) {
      pens.push_back({"#888", R"(stroke-width="1" stroke-dasharray="3 2")"});
    } else {
      Pen& pen = pens.emplace_back(Pen{line_colours[next % line_colours.size()]});
      if (series.stroke != Stroke::markers) {
        pen.line = fmt::format(R"(stroke-width="1.9" stroke-dasharray="{}")",
                               line_dashes[next % line_dashes.size()]);
      }
      if (series.stroke != Stroke::line) pen.marker = marker_shapes[next % marker_shapes.size()];
      ++next;
    }
  }
  return pens;
}

/// A point of the figure; NaN for a gap.
struct Dot {
  double x;
  double y;
};

std::string stroke_dots(const std::vector<Dot>& dots, const Pen& pen, bool mark_ends = true) {
  std::string line;
  std::string markers;
  std::string last;
  for (const Dot& dot : dots) {
    const bool gap = std::isnan(dot.x + dot.y);
    const std::string place = gap ? "" : fmt::format("{:.1f} {:.1f}", dot.x, dot.y);
    if (!gap && place != last) line += (last.empty() ? "M" : " ") + place;
    const bool end = &dot == &dots.front() || &dot == &dots.back();
    if (!gap && *pen.marker != 0 && (mark_ends || !end)) markers += "M" + place + pen.marker;
    last = place;
  }
  std::string svg;
  if (!pen.line.empty() && !line.empty()) {
    svg += fmt::format(R"(<path d="{}" fill="none" stroke="{}" {}/>)", line, pen.colour, pen.line);
  }
  if (!markers.empty()) svg += fmt::format(R"(<path d="{}" fill="{}"/>)", markers, pen.colour);
  return svg + '\n';
}

/// Near enough, for a sans-serif font.
double text_width(const std::string& text) {
  const auto starts_letter = [](char byte) { return (byte & 0xc0) != 0x80; };
  return 0.54 * font_size * static_cast<double>(std::ranges::count_if(text, starts_letter));
}

/// Shrunk if it is wider than `room`.
std::string svg_text(double x, double y, const std::string& text, double room,
                     const std::string& attributes) {
  const double width = text_width(text);
  return fmt::format(
             R"(<text x="{:.1f}" y="{:.1f}" {}{}>{}</text>)", x, y, attributes,
             width > room ? fmt::format(R"( font-size="{:.1f}")", font_size * room / width) : "",
             escape_markup(text)) +
         '\n';
}

std::string draw_axes(const AxisScale& x, const AxisScale& y) {
  constexpr const char* centred = R"(text-anchor="middle")";
  std::string grid;
  std::string marks = fmt::format("M{} {}h{}v{}h-{}z", frame_left, frame_top, frame_width,
                                  frame_height, frame_width);
  std::string labels;
  for (const Tick& tick : x.ticks()) {
    const double at = frame_left + frame_width * x.share(tick.value);
    marks += fmt::format("M{:.1f} {}v{}", at, frame_bottom, tick.label.empty() ? 2.5 : 5);
    if (tick.label.empty()) continue;
    grid += fmt::format("M{:.1f} {}v{}", at, frame_top, frame_height);
    labels += svg_text(at, frame_bottom + 19, tick.label, 56, centred);
  }
  for (const Tick& tick : y.ticks()) {
    const double at = frame_bottom - frame_height * y.share(tick.value);
    marks += fmt::format("M{} {:.1f}h-{}", frame_left, at, tick.label.empty() ? 2.5 : 5);
    if (tick.label.empty()) continue;
    grid += fmt::format("M{} {:.1f}h{}", frame_left, at, frame_width);
    labels += svg_text(frame_left - 8, at + 4.5, tick.label, 42, R"(text-anchor="end")");
  }
  labels +=
      svg_text(frame_left + frame_width / 2, frame_bottom + 38, x.label(), frame_width, centred);
  labels += svg_text(-frame_top - frame_height / 2, 13, y.label(), frame_height + 50,
                     R"svg(text-anchor="middle" transform="rotate(-90)")svg");
  return fmt::format(
      "<path d=\"{}\" stroke=\"#e8e8e8\"/>\n<path d=\"{}\" fill=\"none\" stroke=\"#333\"/>\n{}",
      grid, marks, labels);
}

/// An inner <svg> clips the curves without an id, which many plots on one page would share.
std::string draw_series(const Plot& plot, const std::vector<Pen>& pens, const AxisScale& x,
                        const AxisScale& y) {
  std::string svg =
      fmt::format(R"(<svg x="{}" y="{}" width="{}" height="{}" stroke-linejoin="round">)",
                  frame_left, frame_top, frame_width, frame_height);
  if (!plot.map.empty()) svg += draw_map(plot.map, frame_width, frame_height);
  for (std::size_t i = 0; i < pens.size(); ++i) {
    const Series& series = plot.series[i];
    std::vector<Dot> dots(std::min(series.x.size(), series.y.size()));
    for (std::size_t p = 0; p < dots.size(); ++p) {
      dots[p] = {frame_width * std::clamp(x.share(series.x[p]), -20.0, 20.0),
                 frame_height * (1 - std::clamp(y.share(series.y[p]), -20.0, 20.0))};
    }
    svg += stroke_dots(dots, pens[i]);
  }
  return svg + "</svg>\n";
}

std::string draw_key(const Plot& plot, double& bottom) {
  constexpr double margin = 80;
  constexpr double height = 12;
  bottom += height + 8;
  const double limit = map_limit(plot.map);
  return fmt::format(R"svg(<g transform="translate({} {})">{}</g>)svg", frame_left + margin,
                     bottom - height - 6, draw_map_key(frame_width - 2 * margin, height)) +
         svg_text(frame_left + margin - 6, bottom - 7, fmt::format("{:.1e}", -limit), margin,
                  R"(text-anchor="end")") +
         svg_text(frame_left + frame_width - margin + 6, bottom - 7, fmt::format("{:.1e}", limit),
                  margin, R"(text-anchor="start")");
}

/// Below the axes, where it hides no data. Moves `bottom` down by its height.
std::string draw_legend(const Plot& plot, const std::vector<Pen>& pens, double& bottom) {
  constexpr double sample = 30;
  constexpr double row = 18;
  std::string svg;
  double x = figure_width;
  for (std::size_t i = 0; i < pens.size(); ++i) {
    const std::string& label = plot.series[i].label;
    if (label.empty()) continue;
    const double width = sample + 5 + text_width(label);
    if (x + width > figure_width) {
      x = frame_left;
      bottom += row;
    }
    const double y = bottom - 13;
    const bool line = !pens[i].line.empty();
    svg += stroke_dots({{x, y}, {x + (line ? sample / 2 : sample - 4), y}, {x + sample, y}},
                       pens[i], false);
    svg += svg_text(x + sample + 5, y + 4.5, label, frame_width - sample, R"(text-anchor="start")");
    x += width + 14;
  }
  return svg;
}

}  // namespace

std::string to_svg(const Plot& plot) {
  std::vector<double> x_values;
  std::vector<double> y_values;
  bool has_markers = false;
  for (const Series& series : plot.series) {
    has_markers |= series.stroke == Stroke::markers || series.stroke == Stroke::line_and_markers;
    for (std::size_t i = 0; i < std::min(series.x.size(), series.y.size()); ++i) {
      if (series.x[i] < plot.x.lower.value_or(-INFINITY) ||
          series.x[i] > plot.x.upper.value_or(INFINITY))
        continue;
      x_values.push_back(series.x[i]);
      y_values.push_back(series.y[i]);
    }
  }
  const AxisScale x(plot.x, x_values, has_markers);
  const AxisScale y(plot.y, y_values, true);
  const std::vector<Pen> pens = choose_pens(plot);
  double height = frame_bottom + 50;
  const std::string legend =
      plot.map.empty() ? draw_legend(plot, pens, height) : draw_key(plot, height);
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" height="{1}" )"
      R"(role="img" font-family="Helvetica, Arial, sans-serif" font-size="{2}" fill="#1a1a1a">)"
      "\n<title>{3}</title>\n<rect width=\"{0}\" height=\"{1}\" "
      "fill=\"#fff\"/>\n{4}{5}{6}{7}</svg>\n",
      figure_width, height, font_size, escape_markup(plot.title),
      svg_text(frame_left + frame_width / 2, 20, plot.title, frame_width,
               R"(text-anchor="middle" font-weight="bold")"),
      draw_axes(x, y), draw_series(plot, pens, x, y), legend);
}

}  // namespace radverify
