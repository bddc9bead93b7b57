#include "convergence/errors/box_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "convergence/errors/file_mesh.hpp"
#include "convergence/errors/norms.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// More distinct positions along one axis are those of no Cartesian mesh that fits in memory.
constexpr std::size_t most_positions = 1 << 17;
/// Of the box: cells whose edges have six digits fill it this well.
constexpr double volume_slack = 1e-4;

std::string edge_name(std::size_t axis, const char* side) {
  return fmt::format("{}_{}", axis_names.at(axis), side);
}

std::string width_name(std::size_t axis) {
  return fmt::format("d{}", axis_names.at(axis));
}

/// Sorted, and one for those that only round-off sets apart. `kinds` gets each row's.
std::vector<double> distinct_positions(const std::vector<double>& x,
                                       std::vector<std::uint32_t>& kinds) {
  const auto [low, high] = std::ranges::minmax(x);
  const double tiny = 1e-12 * std::max(std::abs(low), std::abs(high));
  std::vector<double> distinct;
  std::size_t last = 0;
  const auto find = [&](double at) {
    for (const std::size_t guess : {last, last + 1}) {
      if (guess < distinct.size() && std::abs(distinct[guess] - at) <= tiny) return last = guess;
    }
    return last = std::ranges::lower_bound(distinct, at - tiny) - distinct.begin();
  };
  for (const double at : x) {
    const std::size_t i = find(at);
    if (i < distinct.size() && distinct[i] <= at + tiny) continue;
    if (distinct.size() == most_positions) return {};
    distinct.insert(distinct.begin() + static_cast<std::ptrdiff_t>(i), at);
  }
  kinds.resize(x.size());
  std::ranges::transform(x, kinds.begin(),
                         [&](double at) { return static_cast<std::uint32_t>(find(at)); });
  return distinct;
}

/// Halving a mesh puts centres on odd multiples of ever smaller steps, so a centre tells its cell.
std::vector<double> widths_by_level(const std::vector<double>& x, Range range) {
  double step = std::min(x.front() - range.low, range.high - x.back());
  for (std::size_t i = 1; i < x.size(); ++i) step = std::min(step, x[i] - x[i - 1]);
  for (int halving = 0; halving < 3 && step > 0; ++halving) {
    const double steps = std::round(range.width() / std::ldexp(step, -halving));
    std::vector<double> widths;
    for (const double centre : x) {
      const double place = (centre - range.low) / range.width() * steps;
      const auto whole = static_cast<std::int64_t>(std::min(std::round(place), 1e15));
      if (std::abs(place - static_cast<double>(whole)) > 0.05 || whole < 1) break;
      widths.push_back(2 * static_cast<double>(whole & -whole) * range.width() / steps);
    }
    if (widths.size() == x.size()) return widths;
  }
  return {};
}

class BoxReader {
 public:
  BoxReader(Table& table, std::size_t first, std::size_t end, const FileFormat& format)
      : table_(table),
        format_(format),
        first_(first),
        end_(end),
        all_(end - first == table.rows()) {}

  BoxCells read() {
    if (!format_.box.empty()) leave_out_rows_outside();
    cells_.averages = format_.averages;
    cells_.normal = format_.normal;
    cells_.centre = format_.centre;
    cells_.axes.resize(format_.dimensions());
    for (std::size_t axis = 0; axis < cells_.axes.size(); ++axis) read_positions(axis);
    for (const Field field : fields_in_any_space) {
      const std::string name = name_of(field);
      if (table_.find(name) != nullptr) cells_.values[field] = take(table_.columns, name);
      if (table_.rounding.contains(name)) cells_.rounding[field] = take(table_.rounding, name);
    }
    if (!read_given_widths()) tell_widths_from_centres();
    for (BoxAxis& axis : cells_.axes) {
      const auto [narrowest, widest] = std::ranges::minmax(axis.widths);
      const bool settled = !format_.box.empty() || axis.points.empty();
      if (settled && widest - narrowest <= 1e-12 * widest) axis.kinds = {};
    }
    require_box_filled();
    return std::move(cells_);
  }

 private:
  [[noreturn]] void fail(const std::string& why) const {
    throw InputError(table_.source + ": " + why);
  }

  [[noreturn]] void ask_for_edges(const char* why) const {
    fail(fmt::format("{}; give each cell's x_left, x_right, y_left and so on, or dx and dy", why));
  }

  /// The rows of a column that count.
  std::vector<double> take(decltype(Table::columns)& columns, const std::string& name) {
    std::vector<double>& column = columns.find(name)->second;
    if (all_ && kept_.empty()) return std::exchange(column, {});
    std::vector<double> part;
    for (std::size_t row = first_; row < end_; ++row) {
      if (kept_.empty() || kept_[row - first_]) part.push_back(column[row]);
    }
    return part;
  }

  void leave_out_rows_outside() {
    for (std::size_t axis = 0; axis < format_.box.size(); ++axis) {
      const Range range = format_.box[axis];
      const double slack = position_slack(along(range));
      const std::vector<double>& x = *table_.find(axis_names.at(axis));
      const auto inside = [&](double at) {
        return at >= range.low - slack && at <= range.high + slack;
      };
      const std::span own = std::span(x).subspan(first_, end_ - first_);
      if (std::ranges::all_of(own, inside)) continue;
      std::vector<std::uint32_t> kinds;
      const std::vector<double> positions = distinct_positions({own.begin(), own.end()}, kinds);
      const bool has_ghosts = are_ghosts(
          positions, std::ranges::find_if(positions, inside) - positions.begin(),
          std::find_if(positions.rbegin(), positions.rend(), inside) - positions.rbegin(),
          along(range));
      for (std::size_t row = first_; row < end_; ++row) {
        if (inside(x[row])) continue;
        if (!format_.partial && !has_ghosts) {
          throw InputError(fmt::format(
              "{}: {} = {} lies outside the domain [{}, {}]; --partial leaves such rows out",
              table_.place(row), axis_names.at(axis), x[row], range.low, range.high));
        }
        kept_.resize(end_ - first_, true);
        kept_[row - first_] = false;
      }
    }
    const auto left_out = std::ranges::count(kept_, false);
    if (std::cmp_equal(left_out, end_ - first_)) fail("no row lies in the domain");
    if (left_out > 0)
      table_.notes.push_back(fmt::format("{} rows outside the domain are left out", left_out));
  }

  /// One axis as a slab, for what slabs know of meshes.
  static Problem along(Range range) { return {.x_left = range.low, .x_right = range.high}; }

  void read_positions(std::size_t axis) {
    BoxAxis& own = cells_.axes[axis];
    own.centres = take(table_.columns, axis_names.at(axis));
    const Precision& precision = table_.precision.at(axis_names.at(axis));
    const auto [low, high] = std::ranges::minmax(own.centres);
    own.rounding = precision.rounding(std::max(std::abs(low), std::abs(high)));
    own.extent = {low, high};
  }

  bool read_given_widths() {
    for (std::size_t axis = 0; axis < cells_.axes.size(); ++axis) {
      const bool edges =
          table_.find(edge_name(axis, "left")) && table_.find(edge_name(axis, "right"));
      if (!edges && table_.find(width_name(axis)) == nullptr) return false;
    }
    for (std::size_t axis = 0; axis < cells_.axes.size(); ++axis) {
      BoxAxis& own = cells_.axes[axis];
      if (table_.find(width_name(axis)) != nullptr) {
        own.widths = take(table_.columns, width_name(axis));
      } else {
        const std::vector<double> left = take(table_.columns, edge_name(axis, "left"));
        own.widths = take(table_.columns, edge_name(axis, "right"));
        for (std::size_t row = 0; row < left.size(); ++row) {
          own.widths[row] -= left[row];
          if (std::abs(left[row] + own.widths[row] / 2 - own.centres[row]) <=
              0.01 * own.widths[row])
            continue;
          fail(fmt::format("{} = {} is not the centre of its cell", axis_names.at(axis),
                           own.centres[row]));
        }
      }
      if (!(std::ranges::min(own.widths) > 0)) fail("a cell's width is not positive");
      own.kinds.resize(own.widths.size());
      std::iota(own.kinds.begin(), own.kinds.end(), 0);
      measure_extent(own);
    }
    return true;
  }

  static void measure_extent(BoxAxis& axis) {
    for (std::size_t row = 0; row < axis.centres.size(); ++row) {
      axis.extent = {std::min(axis.extent.low, axis.centres[row] - axis.width(row) / 2),
                     std::max(axis.extent.high, axis.centres[row] + axis.width(row) / 2)};
    }
  }

  void tell_widths_from_centres() {
    std::vector<std::vector<double>> positions;
    double places = 1;
    for (BoxAxis& axis : cells_.axes) {
      const std::vector<double>& x =
          positions.emplace_back(distinct_positions(axis.centres, axis.kinds));
      if (x.empty()) ask_for_edges("the rows lie on no Cartesian mesh");
      places *= static_cast<double>(x.size());
    }
    if (places <= static_cast<double>(cells_.rows())) {
      require_each_place_once(positions);
      for (std::size_t axis = 0; axis < positions.size(); ++axis) weigh_grid(axis, positions[axis]);
      return;
    }
    for (std::size_t axis = 0; axis < positions.size(); ++axis) {
      BoxAxis& own = cells_.axes[axis];
      if (!format_.box.empty()) own.widths = widths_by_level(positions[axis], format_.box[axis]);
      if (own.widths.empty()) ask_for_edges("the rows are not a whole grid");
      measure_extent(own);
    }
  }

  void require_each_place_once(const std::vector<std::vector<double>>& positions) const {
    std::vector<bool> taken(cells_.rows());
    for (std::size_t row = 0; row < cells_.rows(); ++row) {
      std::size_t place = 0;
      for (std::size_t axis = 0; axis < positions.size(); ++axis) {
        place = place * positions[axis].size() + cells_.axes[axis].kinds[row];
      }
      if (taken[place]) {
        fail(
            fmt::format("x = {}, y = {} stands twice; a file holds one run, several times need a "
                        "column t, and a column z needs a case or a normal in three dimensions",
                        cells_.axes[0].centres[row], cells_.axes[1].centres[row]));
      }
      taken[place] = true;
    }
  }

  void weigh_grid(std::size_t axis, std::vector<double> x) {
    BoxAxis& own = cells_.axes[axis];
    const bool known = !format_.box.empty();
    if (x.size() == 1) {
      if (known || format_.normal.empty() || format_.normal[axis] != 0)
        fail(fmt::format("it has only one {}", axis_names.at(axis)));
      own.widths = {1};
      own.extent = {x[0] - 0.5, x[0] + 0.5};
      return;
    }
    const double first_gap = x[1] - x[0];
    const double last_gap = x.back() - x[x.size() - 2];
    Range range{x.front() - first_gap / 2, x.back() + last_gap / 2};
    if (known) {
      std::vector rounding(x.size(), own.rounding);
      if (own.rounding > 0 && restore_regular_mesh(x, rounding, along(format_.box[axis]))) {
        std::ranges::transform(own.kinds, own.centres.begin(),
                               [&](std::uint32_t i) { return x[i]; });
        own.rounding = 0;
      }
      // As in a slab, points reach an end of the domain that lies within one spacing.
      if (x.front() - format_.box[axis].low <= 1.01 * first_gap) range.low = format_.box[axis].low;
      if (format_.box[axis].high - x.back() <= 1.01 * last_gap) range.high = format_.box[axis].high;
    }
    own.extent = range;
    if (!format_.averages) {
      // A grid that starts on a sphere's centre is one of nodes.
      const double centre = format_.centre.empty() ? Sample::unknown : format_.centre[axis];
      if (std::abs(x.front() - centre) < 0.01 * first_gap) range.low = x.front();
      if (std::abs(x.back() - centre) < 0.01 * last_gap) range.high = x.back();
      own.points = std::move(x);
      return own.weigh_points(range);
    }
    const std::vector<double> edges = edges_from_centres(x, along(range));
    if (edges.empty() || edges.front() < range.low - first_gap / 4)
      ask_for_edges("the positions are not the centres of cells");
    std::ranges::transform(edges.begin() + 1, edges.end(), edges.begin(), edges.end(),
                           std::back_inserter(own.widths), std::minus<>());
  }

  void require_box_filled() {
    double whole = 1;
    for (std::size_t axis = 0; axis < cells_.axes.size(); ++axis) {
      whole *= (format_.box.empty() ? cells_.axes[axis].extent : format_.box[axis]).width();
    }
    double filled = 0;
    for (std::size_t row = 0; row < cells_.rows(); ++row) filled += cells_.volume(row) / whole;
    const std::string text = fmt::format("its cells fill {:.6g}% of the box", 100 * filled);
    if (filled > 1 + volume_slack)
      fail(text + "; of a refined mesh, give only the finest cell at each place");
    // One missing cell of a few million is within the slack, so edges that are exact must do
    // better.
    const bool exact =
        std::ranges::all_of(cells_.axes, [](const BoxAxis& axis) { return axis.rounding == 0; });
    if (filled >= 1 - (exact ? std::min(volume_slack, 0.1 / static_cast<double>(cells_.rows()))
                             : volume_slack))
      return;
    if (!format_.partial) fail(text + "; --partial scores it all the same");
    table_.notes.push_back(text);
  }

  Table& table_;
  const FileFormat& format_;
  std::size_t first_;
  std::size_t end_;
  bool all_;
  std::vector<bool> kept_;  ///< empty: every row
  BoxCells cells_;
};

}  // namespace

double BoxAxis::spacing() const {
  const double before = (points[0] - extent.low) / (points[1] - points[0]);
  const double after = (extent.high - points.back()) / (points.back() - points.end()[-2]);
  return extent.width() / (before + static_cast<double>(points.size() - 1) + after);
}

void BoxAxis::weigh_points(Range range) {
  extent = range;
  widths = nodes_at(points, range.low, range.high).weights;
}

void share_ends(const std::vector<BoxCells*>& meshes) {
  const auto is_laid_in = [](const BoxCells* cells) {
    return cells != nullptr && !(cells->normal.empty() && cells->centre.empty());
  };
  if (meshes.empty() || !std::ranges::all_of(meshes, is_laid_in)) return;
  for (std::size_t axis = 0; axis < meshes[0]->axes.size(); ++axis) {
    const auto count = [&](const BoxCells* cells) { return cells->axes[axis].points.size(); };
    const auto [coarsest, finest] = std::ranges::minmax(meshes, {}, count);
    if (count(coarsest) < 2 || count(coarsest) == count(finest)) continue;
    for (const bool low : {true, false}) {
      // The outermost point, and the step inwards from it.
      const auto rim = [&](const BoxCells* cells) {
        const std::vector<double>& x = cells->axes[axis].points;
        return low ? std::pair(x[0], x[1] - x[0]) : std::pair(x.back(), x.end()[-2] - x.back());
      };
      const auto [coarse, wide] = rim(coarsest);
      const auto [fine, narrow] = rim(finest);
      const double end = fine - narrow * (coarse - fine) / (wide - narrow);
      const auto steps_from_end = [&](const BoxCells* cells) {
        return (rim(cells).first - end) / rim(cells).second;
      };
      const auto fits = [&](const BoxCells* cells) {
        return std::abs(steps_from_end(cells) - 0.5) < 0.55;
      };
      if (!std::ranges::all_of(meshes, fits)) continue;
      for (BoxCells* cells : meshes) {
        Range range = cells->axes[axis].extent;
        (low ? range.low : range.high) = steps_from_end(cells) > 0 ? end : rim(cells).first;
        cells->axes[axis].weigh_points(range);
      }
    }
  }
}

FileFormat format_for(const Case& study_case, FileFormat format) {
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw InputError(message);
  };
  format.box = study_case.box;
  const bool sphere = study_case.problem.geometry == Geometry::sphere;
  require(format.box.empty() || (format.normal.empty() && format.centre.empty()),
          "this case has its own dimensions, and takes neither --normal nor --centre");
  require(format.normal.empty() || !sphere, "--normal is for a slab; a sphere takes --centre");
  require(format.centre.empty() || sphere, "--centre is for a sphere; a slab takes --normal");
  require(format.centre.empty() || format.centre.size() == 3,
          "--centre takes X,Y,Z: in two dimensions a code solves a cylinder, not a sphere");
  if (format.normal.empty()) return format;
  std::vector<double>& n = format.normal;
  require(n.size() == 2 || n.size() == 3, "--normal takes NX,NY or NX,NY,NZ");
  const double length = std::hypot(n[0], n[1], n.size() == 3 ? n[2] : 0);
  require(length > 0 && std::isfinite(length), "--normal must not be zero");
  for (double& component : n) component /= length;
  return format;
}

TableRequest box_request(const Problem& problem, const FileFormat& format) {
  TableRequest request{.optional = {"t", "T"},
                       .columns = format.columns,
                       .constants = {{"a", problem.a}, {"c", problem.c}}};
  for (std::size_t axis = 0; axis < format.dimensions(); ++axis) {
    request.required.emplace_back(axis_names.at(axis));
    request.optional.insert(request.optional.end(),
                            {name_of(flux_components.at(axis)), edge_name(axis, "left"),
                             edge_name(axis, "right"), width_name(axis)});
  }
  request.required.emplace_back("E");
  return request;
}

BoxCells box_cells(Table& table, std::size_t first, std::size_t end, const FileFormat& format) {
  return BoxReader(table, first, end, format).read();
}

}  // namespace radverify
