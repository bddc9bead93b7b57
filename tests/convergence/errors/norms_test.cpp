#include "convergence/errors/norms.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "solver/common/basis.hpp"

namespace radverify {
namespace {

Profile profile_of(const std::function<double(double)>& energy, std::vector<double> edges,
                   int degree) {
  return {0, std::move(edges), degree, [energy](std::span<const double> x) {
            std::vector<Sample> samples(x.size());
            for (std::size_t i = 0; i < x.size(); ++i) samples[i].energy = energy(x[i]);
            return samples;
          }};
}

TEST(Norms, OfTheErrorThatADegreeLeaves) {
  // The integral of |P_{k+1}| over [-1, 1], from its roots.
  const std::array l1{1.0, 4 / (3 * std::numbers::sqrt3), 0.65};
  const Profile zero = profile_of([](double) { return 0; }, {-1, 1}, 0);
  for (int degree = 0; degree < 3; ++degree) {
    const Profile error =
        profile_of([=](double x) { return legendre(degree + 1, x); }, {-1, 1}, degree);
    const Norms norms = differences(error, zero)[0].error;
    EXPECT_NEAR(norms.l1, l1.at(degree), 0.02);
    EXPECT_NEAR(norms.l2, std::sqrt(2.0 / (2 * degree + 3)), 1e-14);
    EXPECT_NEAR(norms.linf, 1, 1e-5);
  }
}

TEST(Norms, FollowTheEdgesOfBothProfiles) {
  const auto step_at = [](double edge) {
    return profile_of([=](double x) { return x < edge ? 1e200 : 0; }, {0, edge, 1}, 0);
  };
  const Difference gap = differences(step_at(0.31), step_at(0.3))[0];
  EXPECT_NEAR(gap.error.l2 / 1e200, 0.1, 1e-13);
  EXPECT_NEAR(gap.relative(Norm::l1), 1 / 30.0, 1e-13);
  EXPECT_EQ(differences(step_at(0.1 + 0.2), step_at(0.3))[0].error.linf, 0);
}

TEST(Norms, NothingAndNaNAreNeverSmall) {
  EXPECT_TRUE(std::isnan(norms_of({}, {}).l1));
  EXPECT_TRUE(std::isnan(norms_of(std::vector{1.0, 0.0}, std::vector<double>{0, NAN}).linf));
}

TEST(Norms, CellAveragesAreExactAcrossAKink) {
  const Profile kink = profile_of([](double x) { return std::abs(x); }, {-1, 0, 2}, 1);
  const std::vector<Sample> averages = cell_averages(kink, std::vector{-1.0, 0.5, 2.0});
  EXPECT_NEAR(averages.at(0).energy, 0.625 / 1.5, 1e-15);
  EXPECT_NEAR(averages.at(1).energy, 1.25, 1e-15);
}

}  // namespace
}  // namespace radverify
