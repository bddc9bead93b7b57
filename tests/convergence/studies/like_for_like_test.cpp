// What `compare` says of the boundary, of the mesh, and when it cannot tell.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "convergence/errors/mesh_ladder.hpp"
#include "convergence/errors/missed_data.hpp"
#include "convergence/orders/mesh_error.hpp"
#include "convergence/studies/compare.hpp"
#include "tests/draws.hpp"
#include "tests/rough/solutions.hpp"

namespace radverify {
namespace {

Case slab_case(const std::string& medium, const std::string& left, int cells = 20, double t = 4) {
  return parse_case(
      fmt::format("times = [{}]\ndomain = {{x = [0, 1], cells = {}}}\nmedium = {{{}}}\n"
                  "boundary.left = {{{}}}",
                  t, cells, medium, left),
      "slab");
}

Case lit_slab_case() {
  return slab_case("sigma_a = 0.5, sigma_s = 2", "type = 'isotropic', E = 1", 32);
}

TEST(LikeForLike, AWinnerThatTheBoundaryChoosesIsNotNamed) {
  const Comparison comparison = compare(lit_slab_case(), find_models({"m1", "p1"}));
  ASSERT_EQ(comparison.trials.size(), 3U);
  // An independent finite-volume M1 with half-range fluxes is 3.9% from transport.
  EXPECT_NEAR(comparison.trials[0].error("m1", 4)->relative(), 0.039, 0.001);
  EXPECT_GT(comparison.error("m1", 4)->boundary_spread, 0.088 - 0.04);
  const Ranking ranking = comparison.ranking({"m1", "p1"}, 4);
  EXPECT_EQ(ranking.decision, Decision::depends_on_boundary);
  EXPECT_EQ(ranking.by_flux.at(0).better, "m1");
  EXPECT_EQ(ranking.by_flux.at(1).better, "p1");
  EXPECT_EQ(comparison.runs[0].boundary_flux, BoundaryFlux::riemann);
  EXPECT_EQ(comparison.runs[1].boundary_flux, BoundaryFlux::marshak);
}

TEST(LikeForLike, AStatedFluxNamesItsWinner) {
  CompareSettings settings;
  settings.run.solver.boundary_flux = BoundaryFlux::kinetic;
  const Ranking ranking =
      compare(lit_slab_case(), find_models({"p1", "m1"}), settings).rankings.at(0);
  EXPECT_TRUE(ranking.decided());
  EXPECT_EQ(ranking.contest.better, "m1");
  EXPECT_EQ(ranking.by_flux.size(), 3U);
}

TEST(LikeForLike, ModelsWithNoFluxInCommonHaveNoWinner) {
  const Case both =
      parse_case(lit_slab_case().text + "\n[closures.no-ansatz]\nchi = '(1 + 2*f^2) / 3'", "slab");
  CompareSettings settings;
  settings.run.solver = {.cells = 8, .degree = 1};
  const Comparison comparison = compare(both, find_models({"no-ansatz", "m2"}), settings);
  EXPECT_EQ(comparison.rankings.at(0).decision, Decision::depends_on_boundary);
}

TEST(LikeForLike, AnEndThatNoRadiationReachesDoesNotMatter) {
  const Comparison comparison =
      compare(load_case_at("su-olson", {}, {1}), find_models({"m1", "p1"}));
  EXPECT_TRUE(comparison.trials.empty());
  for (const FieldError& error : comparison.errors) EXPECT_EQ(error.boundary_spread, 0);
}

TEST(Rank, ADecisionHoldsOnlyIfItIsEveryFluxs) {
  const auto with = [](const char* better, double gap, double margin) {
    return Contest{
        .better = better, .better_error = 0.1, .worse_error = 0.1 + gap, .margin = margin};
  };
  const auto decision = [](const std::vector<Contest>& contests) {
    return rank(contests).decision;
  };
  using enum Decision;
  EXPECT_EQ(decision({with("a", 0.05, 0.01), with("a", 0.02, 0.01)}), winner);
  EXPECT_EQ(decision({with("a", 0.05, 0.01), with("b", 0.02, 0.01)}), depends_on_boundary);
  EXPECT_EQ(decision({with("a", 0.05, 0.01), with("a", 0.001, 0.002)}), depends_on_boundary);
  EXPECT_EQ(decision({with("a", 0.05, 0.01), with("a", 0.02, 0.03)}), cannot_tell);
  EXPECT_EQ(decision({with("a", 0.05, 0.01), with("a", 0.02, NAN)}), cannot_tell);
  EXPECT_EQ(decision({with("a", 0.001, 0.002), with("b", 0, 0.004)}), agree);
  EXPECT_EQ(decision({with("a", 0.001, 0.005)}), cannot_tell);
}

TEST(Refinement, GoesOnUntilTheWinnerIsClearOrTheBudgetIsSpent) {
  Case beams = load_case_at("two-beam", {}, {0.6});
  beams.problem.cells = 12;
  const std::vector<Model> models = find_models({"m1", "pm1"});
  const Comparison refined = compare(beams, models);
  EXPECT_EQ(refined.refined_from, 12);
  EXPECT_TRUE(refined.rankings.at(0).decided());
  const Comparison stopped = compare(beams, models, {.work_limit = 1});
  EXPECT_TRUE(stopped.out_of_budget);
  EXPECT_EQ(stopped.rankings.at(0).decision, Decision::cannot_tell);
  EXPECT_EQ(compare(beams, models, {.run = {.solver = {.cells = 12}}}).refined_from, 0);
}

TEST(Refinement, TellsThatTwoModelsAgree) {
  // Without scattering or a second beam, both carry the beam exactly.
  const Case beam = slab_case("sigma_a = 1", "type = 'beam', E = 1", 20, 2);
  EXPECT_EQ(compare(beam, find_models({"m1", "minerbo"})).rankings.at(0).decision, Decision::agree);
}

TEST(Refinement, IsNotNeededWhereTheMeshGetsBothModelsWrongAlike) {
  const Comparison comparison =
      compare(load_case("quokka-asymptotic"), find_models({"p1", "diffusion"}),
              {.reference = {.tolerance = 1e-2}, .try_boundary_fluxes = false});
  EXPECT_GT(comparison.errors.at(0).discretisation_error, 3e-3);
  EXPECT_EQ(comparison.refined_from, 0);
  EXPECT_EQ(comparison.rankings.at(0).decision, Decision::agree);
}

TEST(MeshPart, AFoilThatTheMeshMissesIsChargedToIt) {
  // M1 carries a beam exactly, so all of its error is the mesh's.
  Draws draws(2);
  for (int trial = 0; trial < 12; ++trial) {
    const double left = 0.1 + 0.7 * draws.uniform();
    const double width = 4e-4 * std::pow(20, draws.uniform());
    // A sharp one gets a single cell on every mesh, and a smooth one none.
    const std::string medium =
        trial % 2 == 0 ? fmt::format("sigma_a = '0.1 + {} * (x > {}) * (x < {})'",
                                     (0.1 + 4 * draws.uniform()) / width, left, left + 4 * width)
                       : fmt::format("sigma_a = '0.1 + {} * exp(-((x - {}) / {})^2)'",
                                     (0.1 + draws.uniform()) / width, left, width / 2);
    const Comparison comparison = compare(slab_case(medium, "type = 'beam', E = 1", 50, 2),
                                          find_models({"m1"}), {.try_boundary_fluxes = false});
    const FieldError& error = *comparison.error("m1", 2);
    EXPECT_GT(error.discretisation_error, error.relative() - 2e-4) << medium;
  }
}

TEST(MeshPart, DataThatTheMeshResolvesAreNotMissed) {
  for (const char* name : {"two-beam", "source-beam", "gaussian", "su-olson", "marshak", "reed"}) {
    const Problem problem = load_case(name).problem;
    EXPECT_FALSE(find_missed_data(problem, problem.cells, 2)) << name;
  }
  const Case spark =
      slab_case("source = '1128 * exp(-((x - 0.4321) / 1e-4)^2) * (t < 1)'", "type = 'vacuum'");
  const std::optional<MissedData> missed = find_missed_data(spark.problem, 20, 2);
  ASSERT_TRUE(missed);
  EXPECT_EQ(missed->worst, "medium.source between x = 0.4 and 0.45");
  EXPECT_NEAR(missed->seen.source(0.41, 0.5) * 0.05, 0.2, 0.02);
  EXPECT_EQ(missed->seen.source(0.41, 2), 0);
}

TEST(MeshPart, DifferencesThatDoNotShrinkAreToldOf) {
  // Of 8, 16 and 32 cells, only the last begin to resolve 20 waves.
  const Case waves = parse_case(
      "times = [0.1]\ndomain.x = [0, 1]\ninitial.E = '2 + sin(40 * pi * x)'\n"
      "boundary = {left.type = 'periodic', right.type = 'periodic'}",
      "waves");
  CompareSettings settings;
  settings.run.solver.cells = 32;
  const Comparison coarse = compare(waves, find_models({"m1", "p1"}), settings);
  EXPECT_THAT(coarse.not_converging, testing::Contains("p1"));
  EXPECT_THAT(coarse.notes, testing::Contains(testing::HasSubstr("p1 does not converge")));
  settings.run.solver.cells = 512;
  EXPECT_THAT(compare(waves, find_models({"m1", "p1"}), settings).not_converging,
              testing::IsEmpty());
}

/// The mesh part of F = 1 on 4, 8 and 16 cells of [0, 1], where `error(x, h)` is added to E and F.
double flux_mesh_part(const std::function<Sample(double x, double h)>& error, double c = 1) {
  const auto profile = [&](int cells) {
    Profile made{.degree = 2};
    for (int i = 0; i <= cells; ++i) made.edges.push_back(1.0 * i / cells);
    made.sample = [=](std::span<const double> points) {
      std::vector<Sample> samples;
      for (const double x : points) {
        const Sample off = error(x, 1.0 / cells);
        samples.push_back({2 + off.energy, 1 + off.flux});
      }
      return samples;
    };
    return made;
  };
  return mesh_uncertainty(profile(4), profile(8), profile(16), c).flux.relative_l1;
}

TEST(MeshPart, OfTheFluxWeighsAShiftAboveARipple) {
  const auto sawtooth = [](double x, double h) { return 4 * (std::fmod(x / h, 1) - 0.5); };
  // Either error has the L1 norm h / 100.
  const double shift = flux_mesh_part([](double, double h) { return Sample{0, h / 100}; });
  const double ripple =
      flux_mesh_part([&](double x, double h) { return Sample{0, h / 100 * sawtooth(x, h)}; });
  EXPECT_GT(ripple, 1.0 / 1600);
  EXPECT_GT(shift, 1.0 / 1600);
  EXPECT_LT(shift, 3.0 / 1600);
  // The ripple's differences are twice the shift's.
  EXPECT_LT(ripple / 2, 0.9 * shift);
}

TEST(MeshPart, OfTheFluxIsAtLeastWhatWouldCarryTheEnergysDifference) {
  const auto with_energy = [](double share, double c) {
    return flux_mesh_part([=](double, double h) { return Sample{share * h / 100, h / 100}; }, c);
  };
  const double alone = with_energy(0, 1);
  EXPECT_EQ(with_energy(1, 1), alone);
  EXPECT_GT(with_energy(6, 1), 6 / std::sqrt(3) / 1600);  // P1's waves have F = c E / sqrt 3
  EXPECT_NEAR(with_energy(2, 3), with_energy(6, 1), 1e-12);
  EXPECT_LT(with_energy(1e4, 1), 5 * alone);  // diffusion
  EXPECT_TRUE(std::isnan(with_energy(NAN, 1)));
}

TEST(MeshPart, OfTheFluxBoundsTheDistanceFromAFineMesh) {
  // In the first, most of F's difference is on the scale of a cell. In the second, E's is larger.
  for (const unsigned seed : {68U, 151U}) {
    RoughSolutions solutions(RoughProblem(seed), "pm1");
    EXPECT_GE(solutions.mesh_part(2, 40, Field::flux),
              solutions.distance({2, 40}, {2, 480}, Field::flux))
        << seed;
  }
}

TEST(MeshPart, BoundsAnyMixOfASmoothErrorAndAShock) {
  for (int i = 0; i < 27; ++i) {
    const double shock = std::ldexp(1e-4, i);  // up to 1e4
    const auto error = [&](double h) { return h * h * h + shock * h; };
    EXPECT_GE(estimate_mesh_error(error(4) - error(2), error(2) - error(1)), error(1));
  }
  EXPECT_GE(estimate_mesh_error(2 - std::sqrt(2), std::sqrt(2) - 1), 1);  // order 1/2: a contact
  EXPECT_GE(estimate_mesh_error(2 - std::sqrt(2), std::sqrt(2) - 1, std::sqrt(2) - 1), 1);
  EXPECT_TRUE(std::isnan(estimate_mesh_error(NAN, 1)));
  EXPECT_TRUE(std::isnan(estimate_mesh_error(NAN, 1, 0)));
  EXPECT_TRUE(std::isnan(estimate_mesh_error(2, 1, NAN)));
  EXPECT_FALSE(differences_shrink(NAN, 1));
}

}  // namespace
}  // namespace radverify
