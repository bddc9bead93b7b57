// What sample points show of a solution in two or three dimensions.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "expression/operations.hpp"
#include "expression/point_program.hpp"
#include "input/choices.hpp"
#include "mms/box_equations.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

constexpr std::size_t sample_count = 8192;
/// Samples come this near to a zero of F, if there is one.
constexpr double flux_near_rest = 0.02;

/// x, y, z and t of each sample.
using Events = std::array<std::vector<double>, 4>;

std::vector<double> values_at(const Expression& formula, const Events& events) {
  Points points;
  for (int axis = 0; axis < 3; ++axis) points[space_variables.at(axis)] = events[axis];
  points[Variable::t] = events[3];
  return PointProgram(formula)(points, events[0].size());
}

/// The corners, the simple fractions at which formulas blow up, and then points that fill the box
/// evenly and share no period with a formula.
Events sample_events(const Case& solution) {
  constexpr std::size_t lattice = 5 * 5 * 5 * 5;
  const std::array strides{std::numbers::sqrt2, std::numbers::sqrt3, std::numbers::pi,
                           std::numbers::e};
  std::vector<Range> ranges = solution.box;
  ranges.resize(3);
  ranges.push_back({0, horizon(solution.problem)});
  Events events;
  for (std::size_t i = 0; i < sample_count; ++i) {
    for (std::size_t axis = 0, digits = i; axis < events.size(); ++axis, digits /= 5) {
      const double share = i < lattice ? static_cast<double>(digits % 5) / 4
                                       : std::fmod(static_cast<double>(i) * strides.at(axis), 1);
      events.at(axis).push_back(std::lerp(ranges[axis].low, ranges[axis].high, share));
    }
  }
  return events;
}

class BoxExaminer {
 public:
  explicit BoxExaminer(const BoxEquations& equations)
      : e_(equations), problem_(e_.solution.problem), events_(sample_events(e_.solution)) {}

  void require_valid() const {
    const std::string& origin = e_.solution.exact->energy->origin;
    require_between(e_.energy, e_.closure->realizable ? 1e-300 : 0, HUGE_VAL, origin, "E",
                    "positive");
    require_between(e_.temperature, 0, HUGE_VAL, origin, "T", "zero or positive");
    require_between(e_.sigma_a, 0, HUGE_VAL, problem_.sigma_a.origin, "its value",
                    "zero or positive");
    require_between(e_.sigma_s, 0, HUGE_VAL, problem_.sigma_s.origin, "its value",
                    "zero or positive");
    require_between(e_.solution.exact->source, 0, HUGE_VAL, problem_.source.origin, "its value",
                    "zero or positive");
    if (e_.closure->perturbed) {
      require_between(e_.sigma_a + e_.sigma_s, 1e-300, HUGE_VAL, origin, "sigma_t",
                      "positive for this model");
    }
    if (e_.closure->order > 0) require_valid_flux(origin);
    require_between(e_.energy_forcing() + e_.material_forcing(), -HUGE_VAL, HUGE_VAL, origin,
                    "the forcing", "finite");
    require_no_jump(e_.energy, "E");
    require_no_jump(e_.temperature, "T");
    for (int i = 0; i < e_.dimensions; ++i)
      require_no_jump(e_.flux[i], name_of(flux_components.at(i)));
    if (problem_.left.type == BoundaryType::periodic && !is_periodic(0)) {
      throw InputError(origin + ": the solution is not periodic in x, as its boundaries say");
    }
  }

  [[nodiscard]] std::vector<std::string> unexercised() const {
    std::vector<std::string> terms;
    const double negligible = 1e-12 * size_of(e_.energy) / e_.solution.box[0].width();
    const auto note = [&](const Expression& term, std::string name) {
      if (size_of(term) <= negligible) terms.push_back(std::move(name));
    };
    note(derivative(e_.energy, Variable::t) / problem_.c, "the time derivative of E");
    note(e_.sigma_a * e_.energy, "absorption");
    note(e_.sigma_s * (abs(e_.flux[0]) + abs(e_.flux[1]) + abs(e_.flux[2])), "scattering");
    note(e_.solution.exact->source / problem_.c, "the source");
    if (!problem_.material) terms.emplace_back("emission and the material equation");
    for (int i = 0; i < e_.dimensions; ++i) {
      const char* x = axis_names.at(i);
      note(derivative(e_.flux[i], space_variables.at(i)), fmt::format("dF{0}/d{0}", x));
      if (e_.closure->order == 0) continue;
      note(derivative(e_.flux[i], Variable::t) / problem_.c,
           fmt::format("the time derivative of F{}", x));
      for (int j = 0; j < e_.dimensions; ++j) {
        if (i != j && e_.closure->linear) continue;
        const auto note_slope = [&](const TensorFormula& tensor, const char* part) {
          note(derivative(tensor[i][j], space_variables.at(j)),
               fmt::format("{0}{1}dP{2}{3}/d{3}", part, i == j ? "" : "the off-diagonal term ", x,
                           axis_names.at(j)));
        };
        note_slope(e_.pressure, "");
        if (!e_.closure->perturbed) continue;
        note_slope(e_.convective, "the convective part of ");
        note_slope(e_.diffusive, "the diffusive part of ");
      }
    }
    return terms;
  }

  [[nodiscard]] bool is_periodic(int axis) const {
    Events low = events_;
    Events high = events_;
    std::ranges::fill(low.at(axis), e_.solution.box[axis].low);
    std::ranges::fill(high.at(axis), e_.solution.box[axis].high);
    const auto repeats = [&](const Expression& formula) {
      const std::vector<double> first = values_at(formula, low);
      const double slack = 1e-9 * size_of(formula);
      return std::ranges::equal(first, values_at(formula, high),
                                [&](double a, double b) { return std::abs(a - b) <= slack; });
    };
    const std::array fields{e_.energy,      e_.flux[0], e_.flux[1], e_.flux[2],
                            e_.temperature, e_.sigma_a, e_.sigma_s, e_.solution.exact->source};
    return std::ranges::all_of(fields, [&](const Expression& field) {
      return repeats(field) && repeats(derivative(field, space_variables.at(axis)));
    });
  }

 private:
  [[nodiscard]] std::string place(const Events& events, std::size_t i) const {
    std::string text;
    for (int axis = 0; axis < e_.dimensions; ++axis)
      text += fmt::format("{} = {:.4g}, ", axis_names.at(axis), events.at(axis)[i]);
    return text + fmt::format("t = {:.4g}", events[3][i]);
  }

  [[nodiscard]] double size_of(const Expression& formula) const {
    double size = 0;
    for (const double value : values_at(formula, events_)) size = std::max(size, std::abs(value));
    return size;
  }

  void require_between(const Expression& formula, double low, double high, std::string_view origin,
                       std::string_view name, std::string_view demand) const {
    const std::vector<double> values = values_at(formula, events_);
    const double round_off = low == 0 ? 1e-14 * size_of(formula) : 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (std::isfinite(values[i]) && values[i] >= low - round_off && values[i] <= high) continue;
      throw InputError(fmt::format("{}: {} is {:.6g} at {}; it must be {}", origin, name, values[i],
                                   place(events_, i), demand));
    }
  }

  void require_valid_flux(const std::string& origin) const {
    const VectorFormula& u = e_.flux;
    const Expression length = sqrt(u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
    const Expression f = where(0 < length, length / e_.energy, 0);
    require_between(f, 0, 1 + 1e-14, origin, "|F|/(cE)", "at most 1, to be realizable");
    if (e_.kinked_at_rest) {
      require_between(f, flux_near_rest, HUGE_VAL, origin, "|F|/(cE)",
                      "well above 0, where this closure's tensor has no derivative");
    }
    for (int i = 0; i < e_.dimensions; ++i) {
      require_between(e_.flux_forcing(i), -HUGE_VAL, HUGE_VAL, origin, "the forcing", "finite");
      if (!e_.closure->perturbed) continue;
      // The bounds of the paper's delta, along each axis.
      const Expression lowest = 2 * abs(u[i]) - e_.energy;
      require_between(
          (e_.pressure[i][i] - lowest) / (e_.energy - lowest), -1e-14, 1 + 1e-14, origin,
          fmt::format("(P{0}{0} + E - 2 |F{0}| / c) / (2 E - 2 |F{0}| / c)", axis_names.at(i)),
          "from 0 to 1, or PM1's control parameter acts; raise the opacity, or lower the "
          "gradients");
      require_no_jump(e_.pressure[i][i], "PM1's pressure, which holds gradients and opacities,");
    }
  }

  /// Between neighbours in the list of samples, wherever a condition or a floor changes.
  void require_no_jump(const Expression& formula, const std::string& name) const {
    for (const Tape::Step& step : Tape(formula).steps) {
      const Operation operation = step.expression.operation();
      if (!traits(operation).is_comparison() && operation != Operation::floor) continue;
      const auto [from, to] = closest_changes(step.expression);
      if (from[0].empty()) continue;
      const std::vector<double> before = values_at(formula, from);
      const std::vector<double> after = values_at(formula, to);
      const double tolerance = 1e-7 * size_of(formula);
      for (std::size_t i = 0; i < before.size(); ++i) {
        if (!(std::abs(after[i] - before[i]) > tolerance)) continue;
        throw InputError(fmt::format("{}: {} jumps by {:.3g} at {}; no forcing can keep up a jump",
                                     e_.solution.exact->energy->origin, name, after[i] - before[i],
                                     place(to, i)));
      }
    }
  }

  /// Pairs of events, a round-off apart, between which `step` changes.
  [[nodiscard]] std::pair<Events, Events> closest_changes(const Expression& step) const {
    constexpr std::size_t most_pairs = 64;
    const std::vector<double> values = values_at(step, events_);
    Events from;
    Events to;
    // From the last, which lie inside: what a formula does on the boundary itself is no jump.
    for (std::size_t i = values.size() - 1; i > sample_count / 8 && from[0].size() < most_pairs;
         --i) {
      for (std::size_t axis = 0; axis < from.size() && values[i] != values[i - 1]; ++axis) {
        from.at(axis).push_back(events_.at(axis)[i - 1]);
        to.at(axis).push_back(events_.at(axis)[i]);
      }
    }
    const std::vector<double> before = values_at(step, from);
    for (int halving = 0; halving < 44 && !before.empty(); ++halving) {
      Events middle = from;
      for (std::size_t axis = 0; axis < middle.size(); ++axis) {
        std::ranges::transform(from.at(axis), to.at(axis), middle.at(axis).begin(),
                               [](double a, double b) { return (a + b) / 2; });
      }
      const std::vector<double> there = values_at(step, middle);
      for (std::size_t i = 0; i < there.size(); ++i) {
        for (std::size_t axis = 0; axis < middle.size(); ++axis) {
          (there[i] == before[i] ? from : to).at(axis)[i] = middle.at(axis)[i];
        }
      }
    }
    return {from, to};
  }

  const BoxEquations& e_;
  const Problem& problem_;
  Events events_;
};

}  // namespace

std::vector<std::string> examine(const BoxEquations& equations) {
  const BoxExaminer examiner(equations);
  examiner.require_valid();
  return examiner.unexercised();
}

std::vector<int> periodic_axes(const BoxEquations& equations) {
  const BoxExaminer examiner(equations);
  std::vector<int> found;
  for (int axis = 0; axis < equations.dimensions; ++axis) {
    if (examiner.is_periodic(axis)) found.push_back(axis);
  }
  return found;
}

}  // namespace radverify
