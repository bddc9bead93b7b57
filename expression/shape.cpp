#include "expression/shape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <mutex>
#include <numeric>
#include <utility>

#include "expression/interval.hpp"

namespace radverify {
namespace {

/// Operations that the search for a formula's switches may take: a few tenths of a second.
constexpr double switch_search_budget = 2e7;
/// A fourth derivative has some tens of steps for each of its formula.
constexpr double derivative_swell = 30;

Variable variable_of(Coordinate axis) {
  return axis == x_axis ? Variable::x : Variable::t;
}

/// The number with the fewest digits within `slack` of `value`: what the user wrote, if anything.
double plainest_near(double value, double slack) {
  if (std::abs(value) <= slack) return 0;
  for (int digits = 0; digits < 16; ++digits) {
    const std::string text = fmt::format("{:.{}e}", value, digits);
    double plain = 0;
    std::from_chars(text.data(), text.data() + text.size(), plain);
    if (std::abs(plain - value) <= slack) return plain;
  }
  return value;
}

/// Bisects wherever the last step of a tape in one variable is undecided.
class SwitchSearch {
 public:
  SwitchSearch(Coordinate axis, Range range) : axis_(axis), whole_(range) {}

  /// False if the budget ran out.
  bool look_at(const Expression& step) {
    const Tape tape(step);
    const auto over = [&](double low, double high) {
      budget_ -= static_cast<double>(tape.steps.size());
      return enclose_steps(tape, {{Range{low, high}, Range{low, high}}}).back();
    };
    for (std::vector<Range> open{whole_}; !open.empty() && budget_ > 0;) {
      const auto [low, high] = open.back();
      open.pop_back();
      if (!over(low, high).undecided) {
        note_branch(low, over(low, high).branch);
        continue;
      }
      if (high - low > resolution(high)) {
        const double middle = std::midpoint(low, high);
        open.insert(open.end(), {{middle, high}, {low, middle}});
      } else {
        note_branch(high, over(high, high).branch);
      }
    }
    branch_.reset();
    return budget_ > 0;
  }

  [[nodiscard]] std::vector<double> places() {
    std::ranges::sort(places_);
    const auto same = [this](double a, double b) { return b - a <= 64 * resolution(b); };
    places_.erase(std::unique(places_.begin(), places_.end(), same), places_.end());
    std::erase_if(places_, [&](double p) { return same(whole_.low, p) || same(p, whole_.high); });
    return places_;
  }

 private:
  /// Positions are known to the round-off of the domain's, and times to their own.
  [[nodiscard]] double resolution(double place) const {
    return std::numeric_limits<double>::epsilon() *
           (axis_ == x_axis ? whole_.magnitude() : std::max(place, 1e-60 * whole_.high));
  }

  void note_branch(double from, double branch) {
    if (branch != std::exchange(branch_, branch).value_or(branch)) {
      places_.push_back(plainest_near(from, 4 * resolution(from)));
    }
  }

  Coordinate axis_;
  Range whole_;
  double budget_ = switch_search_budget;
  std::optional<double> branch_;  ///< left of the search's place
  std::vector<double> places_;
};

class ExpressionShape final : public FormulaShape {
 public:
  explicit ExpressionShape(Expression formula) : formula_(std::move(formula)) {}

  [[nodiscard]] bool depends_on(Coordinate axis) const override {
    return formula_.depends_on(variable_of(axis));
  }

  [[nodiscard]] Enclosure enclose(const Box& box) const override {
    return enclose_steps(tape(), box).back();
  }

  [[nodiscard]] double fourth_derivative(Coordinate axis, const Box& box) const override {
    const Tape& fourth = fourth_[axis].get([&] {
      Expression slope = formula_;
      for (int i = 0; i < 4; ++i) slope = derivative(slope, variable_of(axis));
      return slope;
    });
    return enclose_steps(fourth, box).back().value.magnitude();
  }

  [[nodiscard]] std::optional<std::vector<double>> switches(Coordinate axis,
                                                            Range range) const override {
    SwitchSearch search(axis, range);
    const std::vector<StepBounds> bounds = enclose_steps(tape(), {{range, range}});
    for (std::size_t i = 0; i < bounds.size(); ++i) {
      const Expression& step = tape().steps[i].expression;
      const bool alone = !step.depends_on(Variable::temperature) &&
                         !step.depends_on(variable_of(axis == x_axis ? t_axis : x_axis));
      if (alone && bounds[i].undecided && !search.look_at(step)) return std::nullopt;
    }
    return search.places();
  }

  [[nodiscard]] std::shared_ptr<const FormulaShape> in_temperature(double x,
                                                                   double t) const override {
    const Expression there = substitute(substitute(formula_, Variable::x, x), Variable::t, t);
    return shape_of(substitute(there, Variable::temperature, Variable::x));
  }

  [[nodiscard]] double cost() const override {
    return derivative_swell * static_cast<double>(tape().steps.size());
  }

 private:
  class LazyTape {
   public:
    const Tape& get(const std::function<Expression()>& make) const {
      std::call_once(made_, [&] { tape_.emplace(make()); });
      return *tape_;
    }

   private:
    mutable std::once_flag made_;
    mutable std::optional<Tape> tape_;
  };

  [[nodiscard]] const Tape& tape() const {
    return tape_.get([this] { return formula_; });
  }

  Expression formula_;
  LazyTape tape_;
  std::array<LazyTape, 2> fourth_;
};

}  // namespace

std::shared_ptr<const FormulaShape> shape_of(const Expression& formula) {
  return std::make_shared<const ExpressionShape>(formula);
}

}  // namespace radverify
