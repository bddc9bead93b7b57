#include <numbers>

#include "solver/common/lanes.hpp"
#include "tests/references/problems.hpp"

namespace radverify {
namespace {

/// psi = 2 + mu^2 sin(2 pi (x - t)) + mu cos(2 pi x) / 2 in a medium that absorbs and scatters.
Problem travelling_wave(BoundaryType ends) {
  constexpr double k = 2 * std::numbers::pi;
  const auto psi = [](double x, double mu, double t) {
    return 2 + mu * mu * std::sin(k * (x - t)) + 0.5 * mu * std::cos(k * x);
  };
  Problem problem{.times = {0.25}, .sigma_a = 1, .sigma_s = 2, .left = {ends}, .right = {ends}};
  problem.manufactured = Manufactured{
      .intensity =
          [=](double mu) {
            return Coefficient::of_x_and_t([=](double x, double t) { return psi(x, mu, t); });
          },
      .intensity_forcing =
          [=](double mu) {
            return Coefficient::of_x_and_t([=](double x, double t) {
              return k * mu * mu * ((mu - 1) * std::cos(k * (x - t)) - 0.5 * std::sin(k * x)) +
                     3 * psi(x, mu, t) - (4 + 2 * std::sin(k * (x - t)) / 3);
            });
          }};
  return problem;
}

Profile wave_at_the_end() {
  return {0.25, {0, 1}, 0, [](std::span<const double> x) {
            std::vector<Sample> samples(x.size());
            for (std::size_t i = 0; i < x.size(); ++i) {
              samples[i].energy = 4 - 2 * std::cos(2 * std::numbers::pi * x[i]) / 3;
            }
            return samples;
          }};
}

TEST(Ordinates, ConvergeAtDesignOrder) {
  for (const BoundaryType ends : {BoundaryType::periodic, BoundaryType::exact}) {
    for (int degree = 0; degree <= 4; ++degree) {
      const auto error = [&](int cells) {
        const Solution solution = solve_ordinates(travelling_wave(ends), {4, cells, degree});
        EXPECT_LT(solution.diagnostics.energy.defect(), 1e-12);
        return difference(solution.profiles[0], wave_at_the_end()).energy.relative_l1;
      };
      EXPECT_NEAR(std::log2(error(24) / error(48)), degree + 1, 0.2) << "degree " << degree;
    }
  }
}

TEST(Ordinates, ConvergeAtTheirOrderInTime) {
  const auto run = [](double factor) {
    return solve_ordinates(travelling_wave(BoundaryType::periodic), {4, 8, 2, factor}).profiles[0];
  };
  const double coarse = difference(run(0.25), run(0.125)).energy.relative_l1;
  const double fine = difference(run(0.125), run(0.0625)).energy.relative_l1;
  EXPECT_NEAR(std::log2(coarse / fine), ordinates_time_order, 0.2);
}

TEST(Ordinates, MatchTheSeriesForSuOlsonToAMillionth) {
  const Problem problem = built_in("su-olson", {1}, {"length=1.6"});
  const Solution solution = solve_ordinates(problem, {192, 64, 4});
  const Reference series = make_reference("su-olson", problem);
  const std::vector<double> points = make_reference("su-olson-table", problem).points[0];
  EXPECT_LT(
      difference(series.solution.profiles[0], solution.profiles[0], points).energy.relative_max,
      1e-6);
}

TEST(Ordinates, ConserveEnergyWithEveryBoundary) {
  Problem problem = written(R"toml(times = [0.7]
    domain = {x = [0, 1], breaks = [0.5]}
    medium = {sigma_a = "(x > 0.5) * (1 + t) / (0.2 + T)", sigma_s = "30 * x^2", source = "x * t"}
    material = {heat_capacity = 0.5, exponent = 1}
    initial = {E = "1 + x", F = "(1 + x) * cos(3 * x)", T = "x"})toml");
  using enum BoundaryType;
  const std::vector<std::array<BoundaryType, 2>> ends{{periodic, periodic},
                                                      {reflecting, reflecting},
                                                      {beam, reflecting},
                                                      {reflecting, moments},
                                                      {isotropic, vacuum}};
  for (const auto& [left, right] : ends) {
    problem.left = {left, 1};
    problem.right = {right, 2, -0.9};
    const EnergyBalance balance = solve_ordinates(problem, {8, 12, 2}).diagnostics.energy;
    EXPECT_LT(balance.defect(), 1e-12);
    if (left == right) {
      EXPECT_NEAR(balance.final - balance.initial, 0.7 * 0.7 / 4, 1e-10);
    }
  }
}

TEST(Ordinates, AMirrorIsHalfOfASymmetricProblem) {
  Problem whole = written(R"toml(times = [1.5]
    domain.x = [-1, 1]
    medium.sigma_s = "3 * x^2"
    initial.E = "exp(-9 * x^2)"
    boundary = {left.type = "periodic", right.type = "periodic"})toml");
  Problem half = whole;
  half.x_left = 0;
  half.left = half.right = {BoundaryType::reflecting};
  const Profile mirrored = solve_ordinates(half, {8, 16, 3}).profiles[0];
  EXPECT_LT(
      difference(mirrored, solve_ordinates(whole, {8, 32, 3}).profiles[0]).energy.relative_max,
      1e-7);
}

TEST(Ordinates, EveryInstructionSetGivesTheSameAnswer) {
  const Problem problem = built_in("source-beam", {1});
  const VectorLevel level = vector_level();
  const Profile widest = solve_ordinates(problem, {20, 30, 2}).profiles[0];
  cap_vector_level(VectorLevel::baseline);
  const Profile plain = solve_ordinates(problem, {20, 30, 2}).profiles[0];
  cap_vector_level(level);
  EXPECT_LT(difference(widest, plain).energy.relative_max, 1e-12);
}

TEST(Ordinates, RefuseBadSettings) {
  const Problem problem = built_in("two-beam");
  EXPECT_THROW(solve_ordinates(problem, {7}), InputError);
  EXPECT_THROW(solve_ordinates(problem, {8, 10, 5}), InputError);
  EXPECT_THROW(solve_ordinates(problem, {8, 10, 2, 0}), InputError);
  EXPECT_THROW(solve_ordinates(problem, {4096, 1000000}), InputError);
  EXPECT_THROW(solve_ordinates(built_in("two-beam", {1e12}), {8}), InputError);
  EXPECT_THROW(solve_transport(problem, {.tolerance = NAN}), InputError);
  EXPECT_THROW(solve_transport(problem, {.points = {2}}), InputError);
}

}  // namespace
}  // namespace radverify
