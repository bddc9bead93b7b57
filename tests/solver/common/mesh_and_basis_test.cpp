#include <gmock/gmock.h>

#include <cmath>

#include "radverify/errors.hpp"
#include "solver/common/basis.hpp"
#include "solver/common/mesh.hpp"

namespace radverify {
namespace {

double integral_of_power(const Quadrature& rule, int power) {
  double sum = 0;
  for (std::size_t i = 0; i < rule.points.size(); ++i) {
    sum += rule.weights[i] * std::pow(rule.points[i], power);
  }
  return sum;
}

TEST(Quadrature, IsExactToItsStatedDegree) {
  for (const int size : {2, 3, 4, 5, 6, 33}) {
    for (int power = 0; power <= 2 * size - 1; ++power) {
      const double exact = power % 2 == 0 ? 2.0 / (power + 1) : 0;
      EXPECT_NEAR(integral_of_power(gauss_legendre(size), power), exact, 1e-14);
      if (power > 2 * size - 3) continue;
      EXPECT_NEAR(integral_of_power(gauss_lobatto(size), power), exact, 1e-14);
    }
  }
}

TEST(Mesh, HonoursBreaksAndSymmetry) {
  Problem problem;
  problem.x_left = -2;
  problem.x_right = 2;
  problem.breaks = {0.5, -0.5};
  for (const int cells : {3, 4, 12, 37, 100}) {
    const Mesh mesh = make_mesh(problem, cells);
    ASSERT_EQ(mesh.cells(), cells);
    EXPECT_THAT(mesh.edges, testing::IsSupersetOf({-2.0, -0.5, 0.5, 2.0}));
    for (int i = 0; i <= cells; ++i) EXPECT_NEAR(mesh.edges[i], -mesh.edges[cells - i], 1e-15);
  }
  EXPECT_THROW(make_mesh(problem, 2), InputError);
}

}  // namespace
}  // namespace radverify
