// Strong-stability-preserving Runge-Kutta methods, in Shu and Osher's form.
#pragma once

#include <array>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <vector>

#include "solver/dg/rows.hpp"

namespace radverify {

/// Stage s + 1 is the sum over i <= s of states[s][i] u_i + rates[s][i] dt L(u_i).
struct SspTableau {
  static constexpr int max_stages = 5;
  using Weights = std::array<std::array<double, max_stages>, max_stages>;

  int order = 0;
  int stages = 0;
  /// The step that keeps forward Euler's bounds, over forward Euler's.
  double step_ratio = 1;
  Weights states;
  Weights rates;
};

inline constexpr SspTableau ssprk33{.order = 3,
                                    .stages = 3,
                                    .states = {{{1}, {0.75, 0.25}, {1.0 / 3, 0, 2.0 / 3}}},
                                    .rates = {{{1}, {0, 0.25}, {0, 0, 2.0 / 3}}}};

inline constexpr SspTableau ssprk54{
    .order = 4,
    .stages = 5,
    .step_ratio = 1.508,
    .states = {{{1},
                {0.444370493651235, 0.555629506348765},
                {0.620101851488403, 0, 0.379898148511597},
                {0.178079954393132, 0, 0, 0.821920045606868},
                {0, 0, 0.517231671970585, 0.096059710526147, 0.386708617503269}}},
    .rates = {{{0.391752226571890},
               {0, 0.368410593050371},
               {0, 0, 0.251891774271694},
               {0, 0, 0, 0.544974750228521},
               {0, 0, 0, 0.063692468666290, 0.226007483236906}}}};

/// Models Boost.Odeint's Stepper concept. `limit(state, t)` is applied to every stage.
class SspStepper {
 public:
  using state_type = Rows;
  using deriv_type = Rows;
  using value_type = double;
  using time_type = double;
  using order_type = unsigned short;
  using stepper_category = boost::numeric::odeint::stepper_tag;

  explicit SspStepper(const SspTableau& tableau) : tableau_(tableau) {
    for (int s = 0; s < tableau_.stages; ++s) {
      make_sum_exactly_one(tableau_.states[s]);
      for (int i = 0; i <= s; ++i) {
        times_[s + 1] += tableau_.states[s][i] * times_[i] + tableau_.rates[s][i];
      }
    }
  }

  [[nodiscard]] order_type order() const { return static_cast<order_type>(tableau_.order); }
  [[nodiscard]] double step_ratio() const { return tableau_.step_ratio; }

  template <class System>
  void do_step(System system, Rows& state, double t, double dt) {
    do_step(system, state, t, dt, [](Rows&, double) {});
  }

  template <class System, class Limit>
  void do_step(System system, Rows& state, double t, double dt, Limit limit) {
    if (stages_.empty() || stages_[0].size() != state.size()) {
      stages_.assign(tableau_.stages, state);
      rates_.assign(tableau_.stages, state);
    }
    for (int s = 0; s < tableau_.stages; ++s) {
      std::swap(stages_[s], state);
      system(stages_[s], rates_[s], t + times_[s] * dt);
      RowSum sum;
      for (int i = 0; i <= s; ++i) {
        if (tableau_.rates[s][i] != 0) sum.add(dt * tableau_.rates[s][i], rates_[i][0]);
        if (tableau_.states[s][i] != 0) sum.add(tableau_.states[s][i], stages_[i][0]);
      }
      sum.write(state[0], state.size());
      limit(state, t + times_[s + 1] * dt);
    }
  }

 private:
  SspTableau tableau_;
  std::array<double, SspTableau::max_stages + 1> times_{};
  std::vector<Rows> stages_;
  std::vector<Rows> rates_;
};

}  // namespace radverify
