#include "convergence/errors/box_errors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "convergence/errors/box_sums.hpp"
#include "convergence/runs/parallel.hpp"
#include "radverify/errors.hpp"
#include "references/uncertainty.hpp"
#include "solver/common/interrupt.hpp"

namespace radverify {
namespace {

constexpr std::size_t rows_at_once = 2048;
/// Fixed, so that sums do not depend on the number of threads.
constexpr std::size_t most_parts = 32;
/// On so many cells a rule for the means is tried against the finest.
constexpr std::size_t probed_cells = 1500;
constexpr int finest_rule = 10;
/// Of the data's error: a rule that errs less cannot bend an order.
constexpr double negligible_quadrature = 1e-3;
/// Values of the reference, in all: some seconds.
constexpr double affordable_values = 1e8;

class BoxMeasure {
 public:
  BoxMeasure(const FieldData& file, std::size_t time, const Problem& problem, const BoxTruth& truth)
      : file_(file),
        time_(file.slices[time].time),
        cells_(*file.slices[time].box),
        problem_(problem),
        truth_(truth),
        laid_in_(!cells_.normal.empty() || !cells_.centre.empty()) {
    for (const Field field : file.fields) {
      const bool vector = field == Field::flux;
      Columns& columns = columns_.emplace_back();
      for (std::size_t k = 0; k < box_fields.size(); ++k) {
        const Field part = box_fields.at(k);
        if (!(vector ? is_flux(part) : part == field) || !cells_.values.contains(part)) continue;
        columns.push_back(
            {k, cells_.values.at(part).data(),
             cells_.rounding.contains(part) ? cells_.rounding.at(part).data() : nullptr});
      }
    }
  }

  BoxErrors measure(const Uncertainty& uncertainty) {
    result_.widths = mean_widths();
    probe();
    const std::size_t batches = (cells_.rows() + rows_at_once - 1) / rows_at_once;
    std::vector<Sums> parts(std::min(batches, most_parts), blank_sums());
    run_tasks(std::vector<double>(parts.size(), 1), [&](std::size_t part, const ShareDone&) {
      for (std::size_t batch = part; batch < batches; batch += parts.size()) {
        stop_if_interrupted();
        std::vector<std::size_t> rows(std::min(rows_at_once, cells_.rows() - batch * rows_at_once));
        std::iota(rows.begin(), rows.end(), batch * rows_at_once);
        add_rows(rows, parts[part]);
      }
    });
    for (std::size_t part = 1; part < parts.size(); ++part) parts[0].merge(parts[part]);
    report(parts[0], uncertainty);
    return std::move(result_);
  }

 private:
  struct Column {
    std::size_t index;  ///< among `box_fields`
    const double* values;
    const double* rounding;
  };
  using Columns = std::vector<Column>;

  struct Sums {
    std::vector<FieldSums> fields;
    ScatterBins bins;
    double across = 0;
    double volume = 0;
    std::size_t left_out = 0;
    Range reached{HUGE_VAL, -HUGE_VAL};  ///< the x of the slab or sphere that cells extend to

    void merge(const Sums& other) {
      for (std::size_t f = 0; f < fields.size(); ++f) fields[f].merge(other.fields[f]);
      bins.merge(other.bins);
      across += other.across;
      volume += other.volume;
      left_out += other.left_out;
      reach(other.reached);
    }

    void reach(Range range) {
      reached = {std::min(reached.low, range.low), std::max(reached.high, range.high)};
    }
  };

  [[nodiscard]] Sums blank_sums() const {
    const double length = problem_.x_right - problem_.x_left;
    const double bins =
        laid_in_
            ? std::clamp(2 * length / std::ranges::min(result_.widths, {}, &MeanWidth::cell).cell,
                         1.0, 2e4)
            : 0;
    return {std::vector<FieldSums>(columns_.size()),
            ScatterBins({problem_.x_left, problem_.x_right}, static_cast<std::size_t>(bins))};
  }

  [[nodiscard]] std::vector<MeanWidth> mean_widths() const {
    std::vector<MeanWidth> widths;
    for (std::size_t axis = 0; axis < cells_.axes.size(); ++axis) {
      if (!cells_.normal.empty() && cells_.normal[axis] == 0) continue;
      const BoxAxis& own = cells_.axes[axis];
      if (!own.points.empty()) {
        widths.push_back({own.spacing(), own.extent.width()});
        continue;
      }
      double sum = 0;
      double weights = 0;
      for (std::size_t row = 0; row < (own.kinds.empty() ? 1 : cells_.rows()); ++row) {
        sum += cells_.volume(row) * own.width(row);
        weights += cells_.volume(row);
      }
      widths.push_back({sum / weights, own.extent.width()});
    }
    return widths;
  }

  /// With `rule` 0 at the centres, which `shift` times their rounding moves.
  [[nodiscard]] std::vector<double> truth_at(const std::vector<std::size_t>& rows, int rule,
                                             double shift = 0) const {
    BoxPoints centres;
    BoxPoints widths;
    for (std::size_t axis = 0; axis < centres.size(); ++axis) {
      centres[axis].resize(rows.size());
      if (axis >= cells_.axes.size()) continue;
      const BoxAxis& own = cells_.axes[axis];
      widths[axis].resize(rule > 0 ? rows.size() : 0);
      for (std::size_t i = 0; i < rows.size(); ++i)
        centres[axis][i] = own.centres[rows[i]] + shift * own.rounding;
      for (std::size_t i = 0; i < widths[axis].size(); ++i) widths[axis][i] = own.width(rows[i]);
    }
    return rule > 0 ? truth_.means(centres, widths, rule) : truth_.at(centres);
  }

  /// The mean and the largest distance of two sets of values in each field, where both have one.
  [[nodiscard]] std::vector<Magnitudes> distances(const std::vector<double>& a,
                                                  const std::vector<double>& b) const {
    const std::size_t count = a.size() / box_fields.size();
    std::vector<Magnitudes> all(columns_.size());
    for (std::size_t f = 0; f < all.size(); ++f) {
      double used = 0;
      for (std::size_t i = 0; i < count; ++i) {
        if (std::isnan(a[i] + b[i])) continue;
        double gap = 0;
        for (const Column& column : columns_[f])
          gap = std::hypot(gap, a[column.index * count + i] - b[column.index * count + i]);
        all[f] = {all[f].integral + gap, std::max(all[f].largest, gap)};
        ++used;
      }
      all[f].integral /= std::max(used, 1.0);
    }
    return all;
  }

  /// Finds the fields' scales, the rule for their means, and what that and the positions may err
  /// by.
  void probe() {
    std::vector<std::size_t> rows(std::min(probed_cells, cells_.rows()));
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double share = std::fmod(static_cast<double>(i) * std::numbers::phi, 1);
      rows[i] = rows.size() == cells_.rows()
                    ? i
                    : static_cast<std::size_t>(share * static_cast<double>(cells_.rows()));
    }
    const std::vector<double> centres = truth_at(rows, 0);
    std::vector<double> data = centres;
    for (const Columns& columns : columns_) {
      double scale = 0;
      for (const Column& column : columns) {
        for (std::size_t i = 0; i < rows.size(); ++i) {
          const double value = data[column.index * rows.size() + i] = column.values[rows[i]];
          scale = std::fmax(std::max(scale, std::abs(value)),
                            std::abs(centres[column.index * rows.size() + i]));
        }
      }
      scales_.push_back(scale > 1e-150 ? scale : 1);
    }
    by_positions_ = distances(centres, truth_at(rows, 0, 1));
    by_quadrature_.resize(columns_.size());
    if (!cells_.averages) return;
    const std::vector<double> finest = truth_at(rows, finest_rule);
    const std::vector<Magnitudes> errors = distances(data, finest);
    for (rule_ = truth_.cheapest_rule();; ++rule_) {
      by_quadrature_ = distances(truth_at(rows, rule_), finest);
      bool enough = true;
      for (std::size_t f = 0; f < errors.size(); ++f) {
        enough = enough && by_quadrature_[f].integral <=
                               negligible_quadrature * errors[f].integral + 1e-15 * scales_[f];
      }
      const double next_cost =
          std::pow(rule_ + 1, cells_.axes.size()) * static_cast<double>(cells_.rows());
      if (enough || next_cost > affordable_values || rule_ + 2 == finest_rule) return;
    }
  }

  void add_rows(const std::vector<std::size_t>& rows, Sums& sums) const {
    const std::vector<double> truth = truth_at(rows, rule_);
    const std::size_t count = rows.size();
    const PixelScale across(cells_.axes[0].extent);
    const PixelScale up(cells_.axes[1].extent);
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t row = rows[i];
      const BoxTruth::Placed placed = laid_in_ ? truth_.place(point_of(row)) : BoxTruth::Placed();
      if (laid_in_) sums.reach(reach_of(row, placed));
      if (laid_in_ && std::isnan(truth[i])) {
        ++sums.left_out;
        continue;
      }
      const CellPlace place{row, cells_.volume(row), across.of(cells_.axes[0], row),
                            up.of(cells_.axes[1], row)};
      sums.volume += place.volume;
      for (std::size_t f = 0; f < columns_.size(); ++f) {
        CellError cell;
        const double inverse = 1 / scales_[f];
        for (const Column& column : columns_[f]) {
          const double right = truth[column.index * count + i];
          cell.add((column.values[row] - right) * inverse, right * inverse,
                   column.rounding != nullptr ? column.rounding[row] * inverse : 0);
        }
        sums.fields[f].add(cell, place, columns_[f].size() > 1);
      }
      if (laid_in_) add_imprint(row, placed, truth[i], place.volume, sums);
    }
  }

  [[nodiscard]] std::array<double, 3> point_of(std::size_t row) const {
    std::array<double, 3> point{};
    for (std::size_t axis = 0; axis < cells_.axes.size(); ++axis)
      point.at(axis) = cells_.axes[axis].centres[row];
    return point;
  }

  [[nodiscard]] Range reach_of(std::size_t row, const BoxTruth::Placed& placed) const {
    double half = 0;
    for (std::size_t axis = 0; axis < cells_.axes.size(); ++axis)
      half += std::abs(placed.direction.at(axis)) * cells_.axes[axis].width(row) / 2;
    return {placed.unbounded - half, placed.unbounded + half};
  }

  void add_imprint(std::size_t row, const BoxTruth::Placed& placed, double energy, double volume,
                   Sums& sums) const {
    const auto [x, unbounded, direction] = placed;
    if (std::isnan(x)) return;
    sums.bins.add(x, (columns_[0][0].values[row] - energy) / scales_[0], volume);
    if (!has_flux()) return;
    double along = 0;
    for (const Column& column : columns_[1])
      along += direction.at(column.index - 1) * column.values[row];
    double square = 0;
    for (const Column& column : columns_[1]) {
      square +=
          std::pow((column.values[row] - along * direction.at(column.index - 1)) / scales_[1], 2);
    }
    sums.across += volume * std::sqrt(square);
  }

  [[nodiscard]] bool has_flux() const {
    return file_.fields.size() > 1 && file_.fields[1] == Field::flux;
  }

  [[nodiscard]] FieldError error_of(std::size_t f, const Sums& sums,
                                    const Uncertainty& uncertainty) const {
    const FieldSums& own = sums.fields[f];
    const Field field = file_.fields[f];
    FieldError error{
        file_.source, time_, field, {own.error.norms(scales_[f]), own.truth.norms(scales_[f])}};
    const auto norms_from = [](double l1, double linf) {
      return Norms{l1, std::sqrt(l1) * std::sqrt(linf), linf};
    };
    // The probe saw only some of the cells.
    constexpr double unprobed = 2;
    const FieldUncertainty& stated = uncertainty_of(uncertainty, field);
    error.uncertainty = norms_from(
        stated.relative_l1 * error.difference.size.l1 +
            unprobed * by_quadrature_[f].integral * sums.volume,
        stated.relative_max * error.difference.size.linf + unprobed * by_quadrature_[f].largest);
    const Norms values = own.rounding.norms(scales_[f]);
    const Norms moved = norms_from(unprobed * by_positions_[f].integral * sums.volume,
                                   unprobed * by_positions_[f].largest);
    const std::string column =
        moved.l1 > values.l1 ? "x" : name_of(box_fields.at(columns_[f][0].index));
    error.rounding = {{values.l1 + moved.l1, values.l2 + moved.l2, values.linf + moved.linf},
                      column,
                      file_.precision.at(column)};
    const double energy = sums.fields[0].truth.norms(scales_[0]).linf;
    error.vanishes = error.difference.size.linf <=
                     (is_flux(field) ? round_off_in(field, problem_.c, energy, 0) : 0);
    return error;
  }

  void report(const Sums& sums, const Uncertainty& uncertainty) {
    if (sums.left_out == cells_.rows()) {
      throw InputError(fmt::format("{}: no cell lies in the domain [{}, {}] of {}", file_.source,
                                   problem_.x_left, problem_.x_right, problem_.name));
    }
    result_.left_out = sums.left_out;
    for (std::size_t f = 0; f < columns_.size(); ++f) {
      const FieldSums& own = sums.fields[f];
      const Field field = file_.fields[f];
      result_.errors.push_back(error_of(f, sums, uncertainty));
      ErrorMap& map = result_.maps.emplace_back(
          ErrorMap{field, cells_.axes[0].extent, cells_.axes[1].extent, own.pixels});
      for (double& value : map.values) value *= scales_[f];
      const double explained = own.overlap * own.overlap / (own.error.squares * own.truth.squares);
      result_.worst.push_back({field, point_of(own.worst_row), own.worst_error * scales_[f],
                               own.worst_truth * scales_[f], 1 + own.overlap / own.truth.squares,
                               1 - std::sqrt(std::max(1 - explained, 0.0))});
    }
    if (!laid_in_) return;
    const bool flows = has_flux() && !result_.errors[1].vanishes;
    result_.imprint = {file_.source, time_,
                       flows ? sums.across / sums.fields[1].truth.sum : Sample::unknown,
                       std::sqrt(sums.bins.scattered_squares() / sums.fields[0].truth.squares)};
    TimeSlice& covered = result_.covered = {.time = time_, .nodes = {sums.bins.filled_places()}};
    covered.values.resize(covered.nodes.x.size());
    if (covered.values.empty()) return;
    covered.left = std::max(sums.reached.low, problem_.x_left);
    covered.right = std::min(sums.reached.high, problem_.x_right);
    covered.edges = {covered.left, covered.right};
  }

  const FieldData& file_;
  double time_;
  const BoxCells& cells_;
  const Problem& problem_;
  const BoxTruth& truth_;
  bool laid_in_;
  std::vector<Columns> columns_;  ///< of each of the file's fields
  std::vector<double> scales_;    ///< so that no square overflows
  int rule_ = 0;
  std::vector<Magnitudes> by_quadrature_;  ///< what each may be off by: on average, and at most
  std::vector<Magnitudes> by_positions_;
  BoxErrors result_;
};

}  // namespace

BoxErrors box_errors(const FieldData& file, std::size_t time, const Problem& problem,
                     const BoxTruth& truth, const Uncertainty& uncertainty) {
  return BoxMeasure(file, time, problem, truth).measure(uncertainty);
}

}  // namespace radverify
