#include <gtest/gtest.h>

#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <cmath>

#include "solver/imex/multistep.hpp"
#include "solver/imex/tridiagonal.hpp"
#include "solver/paper/ssp_stepper.hpp"

namespace radverify {
namespace {

TEST(SspSteppers, HaveTheirDeclaredOrderUnderOdeint) {
  // y' = -2 t y^2 is nonlinear and depends on t, so it tries every weight and stage time.
  const auto system = [](const Rows& y, Rows& rate, double t) {
    rate[0][0] = -2 * t * y[0][0] * y[0][0];
  };
  for (const SspTableau& tableau : {ssprk33, ssprk54}) {
    const auto error = [&](int steps) {
      Rows y(1, lane_count);
      y[0][0] = 1;
      boost::numeric::odeint::integrate_n_steps(SspStepper(tableau), system, y, 0.0, 2.0 / steps,
                                                steps);
      return std::abs(y[0][0] - 0.2);
    };
    EXPECT_NEAR(std::log2(error(100) / error(200)), SspStepper(tableau).order(), 0.05);
  }
}

TEST(MultistepWeights, AreExactForPolynomialsOnUnevenSteps) {
  constexpr std::array ages{0.3, 0.5, 0.9, 1.0, 1.4};
  for (int order = 1; order <= max_multistep_order; ++order) {
    const MultistepWeights weights = multistep_weights(std::span(ages).first(order));
    for (int power = 0; power <= order; ++power) {
      // u = t^power, with the new time at t = 2.
      double implicit = weights.gamma * power * std::pow(2, power - 1);
      double extrapolated = 0;
      for (int j = 0; j < order; ++j) {
        implicit += weights.past[j] * std::pow(2 - ages[j], power);
        extrapolated += weights.ahead[j] * power * std::pow(2 - ages[j], power - 1);
      }
      EXPECT_NEAR(implicit, std::pow(2, power), 1e-11);
      EXPECT_NEAR(extrapolated, power * std::pow(2, power - 1), 1e-10);
    }
  }
}

TEST(Tridiagonal, SolvesOpenAndCyclicSystemsOfEverySmallSize) {
  for (int size = 1; size <= 7; ++size) {
    for (const bool cyclic : {false, true}) {
      std::vector<double> diagonal(size), coupling(size), load(size), scratch(size);
      for (int i = 0; i < size; ++i) {
        diagonal[i] = 4 + i;
        coupling[i] = cyclic || i + 1 < size ? std::cos(i) : 0;
      }
      for (int i = 0; i < size; ++i) {
        const int next = (i + 1) % size;
        load[i] += diagonal[i] * (i + 1) + coupling[i] * (next + 1);
        load[next] += coupling[i] * (i + 1);
      }
      if (cyclic) {
        solve_cyclic(size, diagonal.data(), coupling.data(), load.data(), scratch.data());
      } else {
        solve_tridiagonal(size, diagonal.data(), coupling.data(), load.data());
      }
      for (int i = 0; i < size; ++i) EXPECT_NEAR(load[i], i + 1, 1e-13) << size;
    }
  }
}

}  // namespace
}  // namespace radverify
