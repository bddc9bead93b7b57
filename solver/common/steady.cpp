#include "solver/common/steady.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "radverify/errors.hpp"
#include "solver/common/data_map.hpp"

namespace radverify {
namespace {

/// Data have their limits by then, or never.
double late_time(const Problem& problem) {
  return 1e30 * (problem.x_right - problem.x_left) / problem.c;
}

[[noreturn]] void refuse(const Problem& problem, std::string_view why) {
  throw InputError(fmt::format("{} has no steady state: {}", problem.name, why));
}

/// Over a stretch that holds many periods of any oscillation, and between far-apart times.
bool settles(const ProblemDatum& datum, double late) {
  const Coefficient& data = datum.coefficient;
  if (data.constant || (data.shape && !data.shape->depends_on(t_axis))) return true;
  Box box = datum.box;
  box.along[t_axis] = {late, late};
  std::vector<double> probes{box.along[x_axis].low};
  if (box.along[x_axis].width() > 0) {
    probes.clear();
    integrate(map_coefficient(data, box).edges[x_axis],
              [&](double x, double) { probes.push_back(x); });
  }
  double size = 0;
  double change = 0;
  for (const double x : probes) {
    const double limit = data(x, late, box.temperature);
    if (!std::isfinite(limit)) return false;
    size = std::fmax(std::fmax(size, std::abs(limit)),
                     std::abs(data(x, 1e-30 * late, box.temperature)));
    for (const double later : {1.618, 77.7, 3.14e4}) {
      change = std::max(std::abs(data(x, later * late, box.temperature) - limit), change);
    }
    if (!data.shape) continue;
    const Box stretch{{Range{x, x}, Range{late, late * (1 + 1e-12)}}, box.temperature};
    change = std::max(change, data.shape->enclose(stretch).value.width());
  }
  return change <= 1e-9 * size;
}

/// The shape of one formula, or of the sum of two, at one time.
class FrozenShape final : public FormulaShape {
 public:
  using Terms = std::vector<std::shared_ptr<const FormulaShape>>;
  FrozenShape(Terms terms, double time) : terms_(std::move(terms)), time_{time, time} {}

  [[nodiscard]] bool depends_on(Coordinate axis) const override { return axis == x_axis; }
  [[nodiscard]] Enclosure enclose(const Box& box) const override {
    Enclosure sum;
    for (const auto& term : terms_) {
      const auto [value, smooth] = term->enclose(then(box));
      sum = {{sum.value.low + value.low, sum.value.high + value.high}, sum.smooth && smooth};
    }
    return sum;
  }
  [[nodiscard]] double fourth_derivative(Coordinate axis, const Box& box) const override {
    double sum = 0;
    for (const auto& term : terms_) sum += term->fourth_derivative(axis, then(box));
    return sum;
  }
  [[nodiscard]] std::optional<std::vector<double>> switches(Coordinate axis,
                                                            Range range) const override {
    std::vector<double> all;
    for (const auto& term : terms_) {
      const auto own = term->switches(axis, range);
      if (!own) return std::nullopt;
      all.insert(all.end(), own->begin(), own->end());
    }
    std::ranges::sort(all);
    return all;
  }
  /// Formulas in T are never summed.
  [[nodiscard]] std::shared_ptr<const FormulaShape> in_temperature(double x,
                                                                   double) const override {
    return terms_.front()->in_temperature(x, time_.low);
  }
  [[nodiscard]] double cost() const override {
    return terms_.front()->cost() + terms_.back()->cost();
  }

 private:
  [[nodiscard]] Box then(const Box& box) const {
    return {{box.along[x_axis], time_}, box.temperature};
  }

  Terms terms_;
  Range time_;
};

/// The sum of `data` and `more` at that time, for all times.
Coefficient frozen(const Coefficient& data, double time, const Coefficient& more = 0) {
  if (data.constant && more.constant) return *data.constant + *more.constant;
  Coefficient result = data.constant ? more : data;
  result.evaluate = [=](std::span<const double> x, double, std::span<const double> temperature,
                        std::span<double> values) {
    data.evaluate(x, time, temperature, values);
    if (more.constant == 0.0) return;
    std::vector<double> added(values.size());
    more.evaluate(x, time, temperature, added);
    std::ranges::transform(values, added, values.begin(), std::plus<>());
  };
  result.same_at = [](double, double) { return true; };
  FrozenShape::Terms terms;
  for (const Coefficient* term : {&data, &more}) {
    if (term->shape) terms.push_back(term->shape);
  }
  result.shape = terms.empty() ? nullptr : std::make_shared<FrozenShape>(terms, time);
  return result;
}

Problem with_late_data(const Problem& problem) {
  const double late = late_time(problem);
  for (const ProblemDatum& datum : data_of(problem)) {
    if (datum.box.along[t_axis].width() == 0 || settles(datum, late)) continue;
    const std::string& origin = datum.coefficient.origin;
    refuse(problem, (origin.empty() ? "one of its data" : origin) + " never stops changing");
  }
  Problem result = problem;
  result.switch_times.clear();
  for (Coefficient* data : {&result.sigma_a, &result.sigma_s, &result.source}) {
    *data = frozen(*data, late);
  }
  for (Boundary* side : {&result.left, &result.right}) {
    for (Coefficient* data : {&side->energy, &side->reduced_flux, &side->intensity}) {
      *data = frozen(*data, late);
    }
  }
  return result;
}

/// Over the domain, at the start.
double total_of(const Coefficient& data, const Problem& problem) {
  Box box = box_of(problem);
  box.along[t_axis] = {};
  return integral_of(data, box);
}

/// A material that stops absorbing at some temperature stays there, so its steady state is not that
/// of the radiation around it.
void require_lasting_absorption(const Problem& given, const Problem& late) {
  if (!given.material || !late.sigma_a.varies_with_temperature) return;
  const double warm = box_of(given).temperature;
  integrate(map_data(late).edges[x_axis], [&](double x, double) {
    std::vector<double> temperatures{given.initial_temperature(x)};
    for (int i = -150; i <= 100; ++i) temperatures.push_back(warm * std::pow(10, 0.01 * i));
    std::vector<double> values(temperatures.size());
    late.sigma_a.evaluate(std::vector(values.size(), x), 0, temperatures, values);
    const auto zero = std::ranges::find(values, 0.0);
    if (zero == values.end() || std::ranges::count(values, 0.0) == std::ssize(values)) return;
    throw InputError(fmt::format(
        "{}: medium.sigma_a is 0 at T = {:.3g}, where the material may get stuck. So its steady "
        "state depends on its history; ask for a late time instead",
        given.name, temperatures[zero - values.begin()]));
  });
}

/// Nothing comes in, by the source or through an end.
bool is_undriven(const Problem& late) {
  const auto data = data_of(late);
  return std::ranges::all_of(data, [&](const ProblemDatum& datum) {
    const Coefficient* own = &datum.coefficient;
    const bool supplies = own == &late.source || own == &late.left.energy ||
                          own == &late.right.energy || own == &late.left.intensity ||
                          own == &late.right.intensity;
    Box box = datum.box;
    box.along[t_axis] = {};
    box.geometry = Geometry::slab;
    return !supplies || integral_of(*own, box) == 0;
  });
}

/// The energy that the radiation and the absorbing part of the material share in the end.
void start_in_equilibrium(const Problem& given, Problem& late) {
  if (total_of(late.source, late) > 0) {
    refuse(given, "its source goes on adding energy, which can neither leave nor be lost");
  }
  if (total_of(late.sigma_a, late) + total_of(late.sigma_s, late) == 0) {
    refuse(given, "it is a closed void, in which nothing damps the waves");
  }
  Box history = box_of(given);
  history.along[t_axis] = {0, late_time(given)};
  if (map_coefficient(given.sigma_a, history).edges[t_axis].size() > 2 ||
      (!given.material && integral_of(given.sigma_a, history) > 0)) {
    throw InputError(given.name +
                     ": its steady state depends on the history of medium.sigma_a; ask for a late "
                     "time instead");
  }
  const double volume = volume_between(given.geometry, given.x_left, given.x_right);
  double total = total_of(given.initial_energy, given) + integral_of(given.source, history);
  double absorbing = 0;
  if (given.material) {
    integrate(map_data(late, 1e-8).edges[x_axis], [&](double x, double weight) {
      const double temperature = given.initial_temperature(x);
      if (!(late.sigma_a(x, 0, temperature) > 0)) return;
      weight *= area_at(given.geometry, x);
      absorbing += weight;
      total += weight * given.material->energy(temperature);
    });
  }
  const auto temperature_at = [&](double energy) { return std::sqrt(std::sqrt(energy / given.a)); };
  Range energy{0, total / volume};
  for (int halving = 0; halving < 2000 && absorbing > 0 && energy.width() > 4e-16 * energy.high;
       ++halving) {
    const double middle = std::midpoint(energy.low, energy.high);
    const double held =
        volume * middle + absorbing * given.material->energy(temperature_at(middle));
    (held < total ? energy.low : energy.high) = middle;
  }
  late.initial_energy = energy.high;
  late.initial_flux = 0;
  if (given.material) late.initial_temperature = temperature_at(energy.high);
}

/// c times the longest that radiation stays, by diffusion on a coarse mesh: -(D u')' + loss u = 1.
double longest_stay(const Problem& late, bool loses) {
  constexpr int even_cells = 64;
  const double length = late.x_right - late.x_left;
  const double warm = box_of(late).temperature;
  std::vector<double> edges = map_data(late).edges[x_axis];
  for (int i = 1; i < even_cells; ++i) edges.push_back(late.x_left + length * i / even_cells);
  edges = edges_between(late.x_left, late.x_right, edges);
  const auto leak = [&](const Boundary& side) {
    return is_closed(late) || side.type == BoundaryType::reflecting ? 0 : 0.25;
  };
  // From the left, the flux to the right is supply - conductance u. Then back, from the last u.
  struct Cell {
    double supply, conductance, resistance;
  };
  std::vector<Cell> cells;
  Cell behind{0, leak(late.left), 0};
  double depth = 0;
  for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
    const double x = std::midpoint(edges[i], edges[i + 1]);
    const double width = edges[i + 1] - edges[i];
    const double absorption = late.sigma_a(x, 0, warm);
    const double resistance = 3 * width * (absorption + late.sigma_s(x, 0, warm));
    const double passed = 1 / (1 + behind.conductance * (behind.resistance + resistance) / 2);
    behind = {passed * behind.supply + width,
              passed * behind.conductance + (loses ? absorption * width : 0), resistance};
    cells.push_back(behind);
    depth += resistance;
  }
  if (behind.conductance + leak(late.right) == 0) return length * depth;
  double stay = behind.supply / (behind.conductance +
                                 leak(late.right) / (1 + leak(late.right) * behind.resistance / 2));
  double longest = stay;
  for (std::size_t i = cells.size() - 1; i-- > 0;) {
    const double resistance = (cells[i].resistance + cells[i + 1].resistance) / 2;
    stay = (stay + resistance * cells[i].supply) / (1 + resistance * cells[i].conductance);
    longest = std::max(longest, stay);
  }
  return longest;
}

}  // namespace

bool is_closed(const Problem& problem) {
  return problem.left.type == BoundaryType::periodic ||
         (problem.left.type == BoundaryType::reflecting &&
          problem.right.type == BoundaryType::reflecting);
}

Problem steady_equivalent(const Problem& problem, bool has_wave_at_rest) {
  Problem result = with_late_data(problem);
  const bool loses = !problem.material && total_of(result.sigma_a, result) > 0;
  const bool keeps_energy = is_closed(problem) && !loses;
  result.times = {(problem.x_right - problem.x_left + longest_stay(result, loses)) / problem.c};
  if (problem.manufactured) return result;

  require_lasting_absorption(problem, result);
  if (!keeps_energy && !has_wave_at_rest && is_undriven(result)) {
    // All of it leaves or is lost, whatever the medium. No relative tolerance would ever say so.
    result.initial_energy = result.initial_flux = result.initial_temperature = result.sigma_s = 0;
    result.sigma_a = 1 / (problem.x_right - problem.x_left);
    result.material.reset();
    return result;
  }
  if (keeps_energy) {
    start_in_equilibrium(problem, result);
  } else if (result.sigma_a.varies_with_temperature || result.sigma_s.varies_with_temperature) {
    // From a cold start a front would have to cross the domain first.
    const double hot = box_of(result).temperature;
    result.initial_temperature = hot;
    result.initial_energy = problem.a * std::pow(hot, 4);
    result.initial_flux = 0;
  }
  if (!problem.material) return result;
  if (result.sigma_a.varies_with_temperature || result.sigma_s.varies_with_temperature) {
    result.material = {4 * problem.a, 3};  // any will do, and with this one e is a T^4
  } else {
    result.sigma_s = frozen(result.sigma_s, 0, result.sigma_a);
    result.sigma_a = 0;
    result.material.reset();
    result.initial_temperature = 0;
  }
  validate(result);
  return result;
}

Profile as_steady_state(Profile profile, const Problem& problem) {
  profile.time = steady_time;
  if (!problem.material || problem.manufactured) return profile;
  profile.sample = [inner = profile.sample, start = problem.initial_temperature, a = problem.a,
                    absorption =
                        frozen(problem.sigma_a, late_time(problem))](std::span<const double> x) {
    std::vector<Sample> samples = inner(x);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double balanced = std::sqrt(std::sqrt(std::max(samples[i].energy, 0.0) / a));
      const bool inert = absorption(x[i], 0, start(x[i])) == 0;
      const bool stuck = balanced > 0 && absorption(x[i], 0, balanced) == 0;
      samples[i].temperature = inert ? start(x[i]) : stuck ? Sample::unknown : balanced;
    }
    return samples;
  };
  return profile;
}

}  // namespace radverify
