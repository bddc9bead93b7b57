#include <gmock/gmock.h>

#include <array>

#include "radverify/eddington.hpp"
#include "radverify/errors.hpp"
#include "solver/closures/families.hpp"
#include "solver/closures/m1_coefficients.hpp"
#include "solver/closures/realizability.hpp"
#include "solver/common/basis.hpp"

namespace radverify {
namespace {

Closing<Dual> closing_at(const Closure& closure, double f) {
  return closure.at(std::array{Dual(1), Dual(f, 1)});
}

TEST(Pm1Coefficients, MatchThePapersFormulasInExactArithmetic) {
  // f, chi, eta, D_E, D_F from the printed formulas in 120-digit arithmetic.
  constexpr double table[][5] = {
      {0, 1.0 / 3, 0, 0, 4.0 / 15},
      {1e-4, 0.33333333833333334, 5.0000000281250007e-9, -3.333333334404762e-5,
       0.26666666745238095},
      {-0.3, 0.37911947227813561, 0.047414328209327313, 0.10012357105079462, 0.27330004218332965},
      {0.7, 0.6062684186275422, 0.34318563589848388, -0.21615187616231226, 0.27854245487125229},
      {0.9999, 0.99980003998800482, 1.3325337331174558, -4.472083165898847e-6,
       4.4723813246627654e-6},
      {1, 1, 4.0 / 3, 0, 0}};
  for (const auto& row : table) {
    const Pm1Coefficients<double> c = pm1_coefficients(m1_gamma(row[0]));
    EXPECT_NEAR(M1().eddington_factor(row[0]), row[1], 1e-14);
    EXPECT_NEAR(c.eta, row[2], 1e-14);
    EXPECT_NEAR(c.energy_diffusion, row[3], 1e-14);
    EXPECT_NEAR(c.flux_diffusion, row[4], 1e-14);
  }
}

TEST(Pm1Coefficients, KeepTheirDigitsEverywhere) {
  for (int i = 1; i < 2000; ++i) {
    // The printed forms in extended precision, where they lose less than it gains; else the series.
    const double f = i / 2000.0;
    const long double g = -3.0L * f / (2 + std::sqrt(4 - 3.0L * f * f));
    const long double s = g * g;
    long double bracket = ((s - 3) * std::log((1 - g) / (1 + g)) - 6 * g) / (s * s * g);
    if (s < 0.25L) {
      bracket = 0;
      for (int n = 40; n >= 2; --n) bracket = bracket * s + 6.0L / (2 * n + 1) - 2.0L / (2 * n - 1);
    }
    const long double common = (s - 1) * (s - 1) / (2 * (s - 3) * (s - 3)) * bracket;
    const Pm1Coefficients<double> c = pm1_coefficients(m1_gamma(f));
    EXPECT_NEAR(c.energy_diffusion, static_cast<double>(3 * (s + 5) * g * common), 3e-14) << f;
    EXPECT_NEAR(c.flux_diffusion, static_cast<double>(9 * (s + 1) * common), 3e-14) << f;
  }
}

TEST(Perturbation, OfTheNumericalM1IsTheClosedFormPm1) {
  const Closure generic = entropy_closure(1, true);
  for (const double f : {-0.95, -0.4, 0.0, 0.01, 0.69, 0.9}) {
    const Closing<Dual> got = closing_at(generic, f);
    const Closing<Dual> expected = closing_at(*find_closure("pm1"), f);
    EXPECT_NEAR(got.flux.value, expected.flux.value, 1e-12);
    EXPECT_NEAR(got.flux.slope, expected.flux.slope, 1e-10);
    EXPECT_NEAR(got.convection.value, expected.convection.value, 1e-10);
    for (int m = 0; m < 2; ++m) {
      EXPECT_NEAR(got.diffusion[m].value, expected.diffusion[m].value, 1e-10);
      EXPECT_NEAR(got.diffusion[m].slope, expected.diffusion[m].slope, 1e-8);
    }
  }
}

TEST(Perturbation, OfP1IsADiffusionOfFourFifteenths) {
  const Closing<Dual> d1 = closing_at(*find_closure("d1"), 0.4);
  EXPECT_EQ(d1.convection.value, 0);
  EXPECT_EQ(d1.diffusion[0].value, 0);
  EXPECT_NEAR(d1.diffusion[1].value, 4.0 / 15, 1e-16);
}

TEST(EntropyClosure, SurvivesTheEdgeOfTheRealizableSet) {
  // Deltas at these angles: the next moment of each is P_{N+1}(mu).
  for (const int order : {2, 3, 4, 6}) {
    for (const double mu : {1.0, -1.0, 0.5}) {
      std::vector<Dual> u;
      for (int l = 0; l <= order; ++l) u.emplace_back(1e-200 * legendre(l, mu));
      const double flux = entropy_closure(order, false).at(u).flux.value * 1e200;
      EXPECT_NEAR(flux, mu * legendre(order, mu), std::abs(mu) == 1 ? 1e-3 : 0.05) << order;
    }
  }
}

TEST(Realizability, RoomOfThePressureIsFromFSquaredToOne) {
  const double f = 0.6;
  const double chi = 0.5;
  const auto room = room_of_last_moment<double>(std::array{1.0, f, (3 * chi - 1) / 2});
  EXPECT_NEAR(room.below, 1.5 * (chi - f * f), 1e-15);
  EXPECT_NEAR(room.above, 1.5 * (1 - chi), 1e-15);
}

TEST(Realizability, EndsAtAnyFewDeltas) {
  // Two deltas inside the interval lie on the edge from the fourth moment on.
  std::vector<double> u;
  for (int l = 0; l <= 6; ++l) {
    u.push_back(0.3 * legendre(l, -0.5) + 0.7 * legendre(l, 0.8));
    EXPECT_TRUE(is_realizable(u, 1e-9)) << l;
    EXPECT_EQ(is_realizable(u, -1e-9), l < 4) << l;
  }
}

struct Parabola {
  double at_zero;
  double at_one;

  template <class Real>
  [[nodiscard]] Real eddington_factor(const Real& f) const {
    return at_zero + (at_one - at_zero) * f * f;
  }
};

TEST(Registry, ChecksAClosureBeforeTakingIt) {
  using testing::HasSubstr;
  using testing::ThrowsMessage;
  EXPECT_THAT([] { register_closure("flat", "", Parabola{1.0 / 3, 1.0 / 3}); },
              ThrowsMessage<InputError>(HasSubstr("not realizable")));
  EXPECT_THAT([] { register_closure("m7", "", Parabola{1.0 / 3, 1}); },
              ThrowsMessage<InputError>(HasSubstr("taken")));
  EXPECT_EQ(find_closure("flat"), nullptr);
  register_closure("parabola", "", Parabola{0.5, 1});
  EXPECT_DOUBLE_EQ(closing_at(*find_closure("parabola"), -0.5).flux.value, 0.625);
}

TEST(Registry, KnowsTheFamiliesBounds) {
  EXPECT_EQ(find_closure("p99")->order, 99);
  EXPECT_EQ(find_closure("p0"), nullptr);
  EXPECT_THROW(find_closure("m7"), InputError);
  EXPECT_THROW(find_closure("p99999999999999999999"), InputError);
}

}  // namespace
}  // namespace radverify
