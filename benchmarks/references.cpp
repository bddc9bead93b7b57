// The speed targets of docs/references.md. `error` is the largest error in E over the largest E at
// the points of the Su-Olson table, against the collision series.
#include <benchmark/benchmark.h>

#include <algorithm>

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

void reference_for(benchmark::State& state, const char* name) {
  const Problem problem = load_case(name).problem;
  Reference reference;
  while (state.KeepRunning()) reference = best_reference(problem);
  state.SetLabel(reference.info.name);
  state.counters["uncertainty"] =
      worst_energy_error(reference.uncertainty, ToleranceNorm::relative_l1);
}

const std::vector<double> table_times{0.1, 0.31623, 1, 3.16228, 10, 31.6228, 100};

BENCHMARK(ordinates_su_olson)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(transport_su_olson, at_1, {1}, 1e-6)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(transport_su_olson, whole_table, table_times, 1e-5)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, two_beam, "two-beam")->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, source_beam, "source-beam")->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, gaussian, "gaussian")->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, su_olson, "su-olson")->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, marshak, "marshak")->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, thick_pulse, "thick-pulse")->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(reference_for, reed, "reed")->Unit(benchmark::kSecond);

}  // namespace
}  // namespace radverify
