#include "mms/closure_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>
#include <numeric>

#include "mms/ansatz.hpp"
#include "mms/equations.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

constexpr int largest_checked_order = 128;
/// Well above the error of the reference, and of a kernel that solves iteratively.
constexpr double closure_tolerance = 1e-7;

/// For one parameter, from nearly isotropic to nearly a beam in both directions; for more, a
/// low-discrepancy sequence of growing anisotropy.
std::vector<std::vector<double>> shapes_of_order(int order) {
  if (order == 0) return {{}};
  std::vector<std::vector<double>> shapes;
  if (order == 1) {
    for (int i = 0; i < 38; ++i) shapes.push_back({-0.925 + 0.05 * i});
    return shapes;
  }
  const int count = order <= 8 ? 12 : 2;
  for (int i = 1; i <= count; ++i) {
    std::vector<double>& shape = shapes.emplace_back(order);
    double sum = 0;
    for (int k = 0; k < order; ++k) {
      shape[k] = std::fmod((i * order + k * k) * std::numbers::phi, 1) - 0.5;
      sum += std::abs(shape[k]);
    }
    for (double& value : shape) value *= 0.75 * i / (count * sum);
  }
  return shapes;
}

Closing<double> values_of(const Closing<Dual>& closing) {
  Closing<double> values{
      closing.flux.value, closing.convection.value, {}, closing.lower.value, closing.upper.value};
  for (const Dual entry : closing.diffusion) values.diffusion.push_back(entry.value);
  return values;
}

Closing<double> evaluated_at(const Closure& closure, const std::vector<double>& moments) {
  return values_of(closure.at(std::vector<Dual>(moments.begin(), moments.end())));
}

/// Without an ansatz, `at` is the reference, and its values give the flux's gradient.
ClosureState state_from_itself(const Closure& closure, double f, double energy) {
  ClosureState state;
  for (int l = 0; l <= closure.order; ++l) state.moments.push_back(energy * std::pow(f, l));
  state.closing = evaluated_at(closure, state.moments);
  for (int l = 0; l <= closure.order; ++l) {
    const double step = 1e-6 * energy;
    std::vector<double> moved = state.moments;
    moved[l] += step;
    const double above = evaluated_at(closure, moved).flux;
    moved[l] -= 2 * step;
    state.flux_gradient.push_back((above - evaluated_at(closure, moved).flux) / (2 * step));
  }
  return state;
}

/// A control keeps F/c in [-E, E] for N = 0, and the pressure in [2 |F| / c - E, E] for N = 1.
/// For more moments the bounds need only agree between the forms.
void set_bounds(const Closure& closure, ClosureState& state) {
  Closing<double>& closing = state.closing;
  if (closure.order > 1) {
    const Closing<double> own = evaluated_at(closure, state.moments);
    closing.lower = own.lower;
    closing.upper = own.upper;
    return;
  }
  const double flux = closure.order == 1 ? std::abs(state.moments[1]) : 0;
  closing.lower = 2 * flux - state.moments[0] - closing.flux;
  closing.upper = state.moments[0] - closing.flux;
}

std::vector<ClosureState> reference_states(const Closure& closure) {
  std::vector<ClosureState> states;
  for (const std::vector<double>& shape : shapes_of_order(closure.order)) {
    const double energy = std::pow(7.0, static_cast<int>(states.size() % 3) - 1);
    if (!closure.ansatz) {
      // Off the round values of f, where a user's formula may have a kink.
      states.push_back(state_from_itself(closure, shape.empty() ? 0 : 1.01 * shape[0], energy));
      continue;
    }
    ClosureState& state = states.emplace_back(integrate_ansatz(closure, shape, energy));
    if (closure.control != Control::none) set_bounds(closure, state);
  }
  return states;
}

/// Of formulas in constants.
Closing<double> evaluated_formulas(const Closure& closure, const std::vector<double>& moments) {
  const Closing<Expression> formulas =
      closing_formulas(closure, std::vector<Expression>(moments.begin(), moments.end()));
  const auto value = [](const Expression& e) { return e.constant().value(); };
  Closing<double> values{value(formulas.flux),
                         value(formulas.convection),
                         {},
                         value(formulas.lower),
                         value(formulas.upper)};
  for (const Expression& entry : formulas.diffusion) values.diffusion.push_back(value(entry));
  return values;
}

std::vector<Closing<double>> evaluated_kernel(const Closure& closure,
                                              const std::vector<ClosureState>& states) {
  const int count = closure.order + 1;
  const std::vector<double> unset(states.size(), std::numeric_limits<double>::quiet_NaN());
  std::vector<std::vector<double>> in(count, unset);
  std::vector<std::vector<double>> out(count + 4, unset);
  std::vector<const double*> moments;
  std::vector<double*> diffusion;
  for (int l = 0; l < count; ++l) {
    for (std::size_t i = 0; i < states.size(); ++i) in[l][i] = states[i].moments[l];
    moments.push_back(in[l].data());
    diffusion.push_back(out[4 + l].data());
  }
  closure.make_kernel()({.size = static_cast<int>(states.size()),
                         .moments = moments,
                         .flux = out[0].data(),
                         .convection = out[1].data(),
                         .diffusion = diffusion,
                         .lower = out[2].data(),
                         .upper = out[3].data()});
  std::vector<Closing<double>> closings;
  for (std::size_t i = 0; i < states.size(); ++i) {
    closings.push_back({out[0][i], out[1][i], {}, out[2][i], out[3][i]});
    for (int l = 0; l < count; ++l) closings.back().diffusion.push_back(out[4 + l][i]);
  }
  return closings;
}

class DeviationList {
 public:
  explicit DeviationList(const Closure& closure) : closure_(closure) {}

  void add(const std::string& form, const std::string& quantity, double difference,
           const ClosureState& state) {
    const double error =
        std::isnan(difference) ? std::numeric_limits<double>::infinity() : std::abs(difference);
    ClosureDeviation& worst = worst_[form + quantity];
    if (!worst.form.empty() && error <= worst.error) return;
    std::string moments;
    for (std::size_t l = 0; l < std::min<std::size_t>(state.moments.size(), 8); ++l) {
      moments += fmt::format("{}{:.4g}", l == 0 ? "" : ", ", state.moments[l] / state.moments[0]);
    }
    worst = {form, quantity, error, closure_tolerance, fmt::format("moments ({})", moments)};
  }

  void compare(const std::string& form, const Closing<double>& found, const ClosureState& state) {
    const Closing<double>& expected = state.closing;
    const double energy = state.moments[0];
    add(form, "flux", (found.flux - expected.flux) / energy, state);
    if (!closure_.perturbed) return;
    add(form, "convection", found.convection - expected.convection, state);
    for (std::size_t m = 0; m < expected.diffusion.size(); ++m) {
      const double value = m < found.diffusion.size() ? found.diffusion[m] : std::nan("");
      add(form, fmt::format("diffusion[{}]", m), value - expected.diffusion[m], state);
    }
    if (closure_.control == Control::none) return;
    add(form, "lower bound", (found.lower - expected.lower) / energy, state);
    add(form, "upper bound", (found.upper - expected.upper) / energy, state);
  }

  [[nodiscard]] std::vector<ClosureDeviation> worst_first() const {
    std::vector<ClosureDeviation> all;
    all.reserve(worst_.size());
    for (const auto& [key, deviation] : worst_) all.push_back(deviation);
    std::ranges::stable_sort(all, std::greater(), &ClosureDeviation::error);
    return all;
  }

 private:
  const Closure& closure_;
  std::map<std::string, ClosureDeviation> worst_;
};

}  // namespace

ClosureCheck check_closure(const Closure& closure) {
  if (closure.order > largest_checked_order) {
    throw InputError(fmt::format("model {}: closures are checked up to N = {}", closure.name,
                                 largest_checked_order));
  }
  const std::vector<ClosureState> states = reference_states(closure);
  const std::vector<Closing<double>> from_kernel = evaluated_kernel(closure, states);
  DeviationList deviations(closure);
  for (std::size_t i = 0; i < states.size(); ++i) {
    const ClosureState& state = states[i];
    deviations.compare("at", evaluated_at(closure, state.moments), state);
    deviations.compare("kernel", from_kernel[i], state);
    if (closure.formulas)
      deviations.compare("formulas", evaluated_formulas(closure, state.moments), state);
    if (closure.perturbed && closure.ansatz && closure.order > 0) {
      const double turned = std::inner_product(state.moments.begin(), state.moments.end(),
                                               state.closing.diffusion.begin(), 0.0);
      deviations.add("at", "turning in a sphere",
                     (turning_of(closure) * turned - state.turning) / state.moments[0], state);
    }
    for (int l = 0; l <= closure.order; ++l) {
      std::vector<Dual> moments(state.moments.begin(), state.moments.end());
      moments[l].slope = 1;
      deviations.add("at", "flux slope", closure.at(moments).flux.slope - state.flux_gradient[l],
                     state);
    }
  }
  return {closure.ansatz ? "quadrature of the ansatz" : "its own values, as it has no ansatz",
          static_cast<int>(states.size()), deviations.worst_first()};
}

}  // namespace radverify
