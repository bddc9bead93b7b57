// The speed targets of docs/references.md. `error` is the largest error in E over the largest E at
// the points of the Su-Olson table, against the collision series.
#include <benchmark/benchmark.h>

#include <algorithm>

#include "convergence/runs/parallel.hpp"
#include "convergence/studies/compare.hpp"
#include "input/case.hpp"
#include "references/reference.hpp"
#include "references/uncertainty.hpp"

namespace radverify {
namespace {

Problem su_olson_until(std::vector<double> times, const std::string& length) {
  Problem problem = load_case("su-olson", {"length=" + length}).problem;
  problem.times = std::move(times);
  return problem;
}

double error_at_table_points(const Problem& problem, const Solution& solution) {
  const Solution exact = make_reference("su-olson", problem).solution;
  const Reference table = make_reference("su-olson-table", problem);
  double error = 0;
  for (std::size_t i = 0; i < problem.times.size(); ++i) {
    error = std::max(
        error,
        difference(exact.profiles[i], solution.profiles[i], table.points[i]).energy.relative_max);
  }
  return error;
}

void ordinates_su_olson(benchmark::State& state) {
  const Problem problem = su_olson_until({1}, "1.6");
  Solution solution;
  while (state.KeepRunning())
    solution = solve_ordinates(problem, {.ordinates = 192, .cells = 64, .degree = 4});
  state.counters["error"] = error_at_table_points(problem, solution);
}

void transport_su_olson(benchmark::State& state, const std::vector<double>& times,
                        double tolerance) {
  const Problem problem = su_olson_until(times, "45");
  const TransportSettings settings{
      .tolerance = tolerance, .points = make_reference("su-olson-table", problem).points.back()};
  TransportSolution result;
  while (state.KeepRunning()) result = solve_transport(problem, settings);
  state.counters["estimate"] = result.estimated_error;
  state.counters["error"] = error_at_table_points(problem, result.solution);
}

void reference_for(benchmark::State& state, const Problem& problem) {
  Reference reference;
  while (state.KeepRunning()) reference = best_reference(problem);
  state.SetLabel(reference.info.name);
  state.counters["uncertainty"] =
      worst_energy_error(reference.uncertainty, ToleranceNorm::relative_l1);
}

void transport_at(benchmark::State& state, const Problem& problem, double tolerance, int points,
                  double from, double to) {
  TransportSettings settings{.tolerance = tolerance};
  for (int i = 0; i < points; ++i)
    settings.points.push_back(std::lerp(from, to, i / std::max(points - 1.0, 1.0)));
  TransportSolution result;
  while (state.KeepRunning()) result = solve_transport(problem, settings);
  state.counters["estimate"] = result.estimated_error;
  if (!result.tolerance_met) state.SkipWithError("the tolerance was not met");
}

Problem thin_scatterer() {
  return parse_case(R"(times = [10]
    domain.x = [0, 0.05]
    medium = { sigma_a = 0.05, sigma_s = 0.95 }
    boundary.left = { type = "isotropic", E = 1 })",
                    "thin-scatterer")
      .problem;
}

Problem thin_slab() {
  return parse_case(R"(times = [0.7, 2]
    domain.x = [0, 1]
    medium = { sigma_a = 0.1, sigma_s = 0.1 }
    boundary.left = { type = "moments", E = 1, f = 0.8 }
    boundary.right = { type = "isotropic", E = 0.5 })",
                    "thin-slab")
      .problem;
}

/// M1 against PM1 on one core, with the refinement that `compare` chooses.
void compare_on(benchmark::State& state, const char* name) {
  const Case quokka = load_case(name);
  Comparison result;
  while (state.KeepRunning())
    with_threads(1, [&] {
      result = compare(quokka, {find_model("m1"), find_model("pm1")},
                       {.reference = {.tolerance = 1e-3}});
    });
  state.counters["uncertainty"] =
      worst_energy_error(result.reference.uncertainty, ToleranceNorm::relative_l1);
}

BENCHMARK(ordinates_su_olson)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(transport_su_olson, at_1, {1}, 1e-6)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(transport_su_olson, whole_table, {0.1, 0.31623, 1, 3.16228, 10, 31.6228, 100},
                  1e-5)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, two_beam, load_case("two-beam").problem)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, source_beam, load_case("source-beam").problem)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, gaussian, load_case("gaussian").problem)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, su_olson, load_case("su-olson").problem)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, marshak, load_case("marshak").problem)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, thick_pulse, load_case("thick-pulse").problem)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, reed, load_case("reed").problem)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, thin_slab, thin_slab())->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(transport_at, thin_scatterer, thin_scatterer(), 1e-5, 1, 0.05, 0.05)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(transport_at, marshak_isotropic, load_case("marshak-isotropic").problem, 1e-5, 3,
                  0.1, 0.5)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(transport_at, reed_steady, load_case_at("reed", {}, {steady_time}).problem, 1e-6,
                  81, 0, 8)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(compare_on, quokka_pulse, "quokka-pulse")->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(compare_on, quokka_asymptotic, "quokka-asymptotic")->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(compare_on, quokka_coupling, "quokka-coupling")->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(compare_on, quokka_streaming, "quokka-streaming")->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(compare_on, quokka_marshak, "quokka-marshak")->Unit(benchmark::kSecond);

}  // namespace
}  // namespace radverify
