#include <algorithm>
#include <numbers>

#include "references/analytic/panels.hpp"
#include "references/tables/tables.hpp"
#include "tests/references/problems.hpp"

namespace radverify {
namespace {

double integral_of(const Profile& profile, const std::function<double(double, const Sample&)>& f) {
  double sum = 0;
  integrate(profile.edges,
            [&](double x, double weight) { sum += weight * f(x, profile.sample({&x, 1})[0]); });
  return sum;
}

TEST(Panels, FindAJumpAndANarrowPeakThatNoBreakDeclares) {
  const Problem problem = written(R"(times = [1]
    domain.x = [0, 1]
    initial.E = "(x > 0.7071) + 0.5 * exp(-((x - 0.3) / 0.001)^2) + 2 * x")");
  const Panels panels = tabulate(problem.initial_energy, problem, 0);
  EXPECT_NEAR(panels.integral(0), 0.2929 + 0.0005 * std::sqrt(std::numbers::pi) + 1, 1e-11);
}

// For a plane pulse in a pure scatterer, <x^2> = 2 (t - 1 + exp(-t)) / 3; the flux and the pressure
// follow from the first two moment equations.
TEST(CollisionSeries, HasTheExactMomentsOfAPulse) {
  const Reference pulse = make_reference("pulse", built_in("gaussian-pulse"));
  const double energy = 0.25 * std::sqrt(std::numbers::pi);
  for (const Profile& profile : pulse.solution.profiles) {
    const double t = profile.time;
    const auto mean = [&](const auto& f) { return integral_of(profile, f) / energy; };
    EXPECT_NEAR(mean([](double, const Sample& s) { return s.energy; }), 1, 1e-9);
    EXPECT_NEAR(mean([](double x, const Sample& s) { return x * x * s.energy; }),
                0.125 + 2 * (t - 1 + std::exp(-t)) / 3, 1e-8);
    EXPECT_NEAR(mean([](double x, const Sample& s) { return x * s.flux; }), (1 - std::exp(-t)) / 3,
                1e-9);
    EXPECT_NEAR(mean([](double, const Sample& s) { return s.pressure; }), 1.0 / 3, 1e-9);
  }
}

TEST(CollisionSeries, MatchesBennettAndMcClarren) {
  // Their plane pulse (2022), in single precision.
  const Reference plane = make_reference("pulse", built_in("plane-pulse", {1}, {"width=1e-4"}));
  EXPECT_NEAR(sample_at(plane.solution, 0.030006).energy, 0.67491734, 1e-7);
  // Their Su-Olson values (arXiv:2301.02596), cut to six decimals.
  const Reference source = make_reference("su-olson", built_in("su-olson", {1}));
  EXPECT_NEAR(sample_at(source.solution, 0.01).energy, 0.643151, 1e-6);
}

// Until the edge is felt, dE/dt = 1 + c_a (V - E) and dV/dt = c_a (E - V).
TEST(CollisionSeries, IsExactInsideTheSource) {
  const Reference source = make_reference("su-olson", built_in("su-olson-scattering", {0.4}));
  const Sample centre = sample_at(source.solution, 0.05);
  const double lead = 1 - std::exp(-0.4);
  EXPECT_NEAR(centre.energy, (0.4 + lead) / 2, 1e-9);
  EXPECT_NEAR(std::pow(centre.temperature, 4), (0.4 - lead) / 2, 1e-9);
  EXPECT_LT(source.uncertainty[0].energy.relative_max, 1e-8);
}

TEST(CollisionSeries, AgreesWithOrdinatesInOtherUnitsAfterTheSourceGoesOff) {
  const Problem problem = written(R"toml(times = [1.5e-3]
    switch_times = [5e-4]
    constants = {c = 1000, a = 7}
    domain.x = [-4, 4]
    medium = {sigma_a = 0.6, sigma_s = 1.5, source = "(4 + x) * exp(-(2 * x)^2 - x^8) * (t < 5e-4)"}
    material = {heat_capacity = 5, exponent = 3})toml");
  const Reference series = best_reference(problem);
  ASSERT_EQ(series.info.name, "su-olson");
  const TransportSolution ordinates = solve_transport(problem, {.tolerance = 1e-7});
  const Uncertainty gap = difference(series.solution.profiles[0], ordinates.solution.profiles[0]);
  EXPECT_LT(gap.energy.relative_max, 1e-8);
  EXPECT_LT(gap.flux.relative_max, 1e-7);
  EXPECT_NEAR(
      sample_at(series.solution, 0.3).temperature / sample_at(ordinates.solution, 0.3).temperature,
      1, 1e-8);
}

TEST(Beams, FollowTheOpticalDepthBehindASharpFront) {
  const Reference beam = make_reference("beam", built_in("absorbed-beam"));
  EXPECT_NEAR(sample_at(beam.solution, 0.4999).energy, std::exp(-0.4999 * 1.4999), 1e-11);
  EXPECT_EQ(sample_at(beam.solution, 0.5001).energy, 0);
  const Sample crossing = sample_at(make_reference("beam", built_in("two-beam")).solution, 0.05);
  EXPECT_NEAR(crossing.flux, std::exp(-2.2) - std::exp(-1.8), 1e-11);
}

struct TableCase {
  PublishedTable table;
  double parameter;
  const char* reference;
  const char* name;
  std::vector<std::string> overrides;
};

TEST(PublishedTables, EveryValueIsWithinTheStatedUncertaintyOfItsRecomputation) {
  using enum PublishedTable;
  const std::vector<TableCase> cases{
      {su_olson_transport, 1, "su-olson", "su-olson", {"length=60"}},
      {su_olson_transport, 0.5, "su-olson", "su-olson-scattering", {"length=60"}},
      {su_olson_diffusion, 1, "su-olson-diffusion", "su-olson", {"length=60"}},
      {marshak_diffusion, 0.1, "marshak-diffusion", "marshak-diffusion", {"length=120"}},
      {marshak_diffusion,
       1,
       "marshak-diffusion",
       "marshak-diffusion",
       {"length=120", "epsilon=1"}}};
  for (const TableCase& each : cases) {
    std::vector<PublishedRow> rows = published_rows(each.table);
    std::erase_if(rows, [&](const PublishedRow& row) { return row.parameter != each.parameter; });
    ASSERT_GT(rows.size(), 70);
    std::vector<double> times(rows.size());
    std::ranges::transform(rows, times.begin(), &PublishedRow::t);
    times = edges_between(rows.front().t, 100, times);
    const Reference exact =
        make_reference(each.reference, built_in(each.name, times, each.overrides));
    for (const PublishedRow& row : rows) {
      const int time = static_cast<int>(std::ranges::find(times, row.t) - times.begin());
      const Sample sample = sample_at(exact.solution, row.x, time);
      const double bound = published_uncertainty(each.table);
      if (!std::isnan(row.radiation)) {
        EXPECT_NEAR(sample.energy, row.radiation, bound)
            << each.name << " " << row.t << " " << row.x;
      }
      if (!std::isnan(row.material)) {
        EXPECT_NEAR(std::pow(sample.temperature, 4), row.material, bound)
            << each.name << " " << row.t;
      }
    }
  }
}

TEST(PublishedTables, KeepThePrintedDigitsAndNoOtherPoints) {
  const Reference table = make_reference("su-olson-table", built_in("su-olson", {1}));
  EXPECT_EQ(sample_at(table.solution, 0.01).energy, 0.64308);
  EXPECT_TRUE(std::isnan(sample_at(table.solution, 0.02).energy));
  EXPECT_THAT(table.points[0], testing::Contains(0.56234));
  EXPECT_NEAR(table.uncertainty[0].energy.relative_max, 7e-4 / 0.64308, 1e-12);
  EXPECT_TRUE(std::isnan(published_rows(PublishedTable::marshak_diffusion)[2].material));
}

}  // namespace
}  // namespace radverify
