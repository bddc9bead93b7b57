// The figures of docs/performance.md. Distances are relative L1 norms of E at the last time.
#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <vector>

#include "convergence/errors/norms.hpp"
#include "convergence/runs/parallel.hpp"
#include "input/case.hpp"
#include "radverify/solve.hpp"
#include "solver/common/lanes.hpp"

namespace radverify {
namespace {

double distance_at_end(const Solution& solution, const Solution& other) {
  return differences(solution.profiles.back(), other.profiles.back())[0].relative(Norm::l1);
}

Solution timed_solve(benchmark::State& state, const Problem& problem, const char* model,
                     const Settings& settings) {
  Solution solution;
  while (state.KeepRunning()) solution = solve(problem, model, settings);
  state.counters["steps"] = static_cast<double>(solution.diagnostics.steps);
  return solution;
}

void two_beam(benchmark::State& state, const char* model, int cells, VectorLevel level) {
  cap_vector_level(level);
  timed_solve(state, load_case("two-beam").problem, model, {.cells = cells});
  cap_vector_level(VectorLevel::avx512);
}

/// With vector kernels and the longest stable step.
void two_beam_paper_scheme(benchmark::State& state) {
  const Problem problem = load_case("two-beam").problem;
  const Solution paper = timed_solve(state, problem, "pm1", {.scheme = Scheme::paper});
  state.counters["distance_of_default"] = distance_at_end(solve(problem, "pm1"), paper);
}

/// One point at a time, with the printed step h^2 / (2 (2k + 1)). All steps cost the same, so a
/// hundredth of the run is timed: multiply by 100.
void two_beam_paper_scalar_hundredth(benchmark::State& state) {
  Problem problem = load_case("two-beam").problem;
  problem.times = {problem.times.back() / 100};
  const double h = (problem.x_right - problem.x_left) / problem.cells;
  const double printed_steps = problem.times.back() / (h * h / 10);
  Settings settings{.scheme = Scheme::paper};
  settings.step_factor =
      static_cast<double>(solve(problem, "pm1", settings).diagnostics.steps) / printed_steps;
  cap_vector_level(VectorLevel::scalar);
  timed_solve(state, problem, "pm1", settings);
  cap_vector_level(VectorLevel::avx512);
}

void su_olson_m1(benchmark::State& state) {
  const Problem problem = load_case("su-olson").problem;
  const Solution solution = timed_solve(state, problem, "m1", {.cells = 120});
  state.counters["mesh_error"] = distance_at_end(solution, solve(problem, "m1", {.cells = 1920}));
}

void five_cases_two_cores(benchmark::State& state) {
  std::vector<Problem> problems;
  std::vector<double> weights;
  for (const char* name : {"two-beam", "source-beam", "gaussian", "su-olson-smooth", "marshak"}) {
    problems.push_back(load_case(name).problem);
    weights.insert(weights.end(), {1.0 * problems.back().cells, 4.0 * problems.back().cells});
  }
  const Task task = [&](std::size_t i, const ShareDone&) {
    benchmark::DoNotOptimize(solve(problems[i / 2], i % 2 == 0 ? "m1" : "pm1"));
  };
  while (state.KeepRunning()) with_threads(2, [&] { run_tasks(weights, task); });
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  state.counters["peak_MB"] = static_cast<double>(usage.ru_maxrss) / 1024;
}

/// How far PM1 on the case's mesh, by each degree and by the paper's scheme, lies from degree 2 on
/// a mesh four times as fine. Cases stop at t = 1 or sooner, where the paper's scheme is
/// affordable.
void one_limit(benchmark::State& state, const char* name, int cells, double t) {
  Problem problem = load_case(name).problem;
  problem.times = {t};
  const Solution fine = timed_solve(state, problem, "pm1", {.cells = 4 * cells});
  const auto record = [&](const std::string& counter, const Settings& settings) {
    state.counters[counter] = distance_at_end(solve(problem, "pm1", settings), fine);
  };
  for (const int degree : {1, 2, 3}) {
    record("k" + std::to_string(degree), {.cells = cells, .degree = degree});
    record("k" + std::to_string(degree) + "_twice", {.cells = 2 * cells, .degree = degree});
  }
  state.counters["time_error"] =
      distance_at_end(solve(problem, "pm1", {.cells = cells}),
                      solve(problem, "pm1", {.cells = cells, .step_factor = 0.25}));
  record("paper_half", {.cells = cells / 2, .scheme = Scheme::paper});
  record("paper", {.cells = cells, .scheme = Scheme::paper});
}

void in_seconds(benchmark::internal::Benchmark* benchmark) {
  benchmark->Unit(benchmark::kSecond);
}

// First, so that the process's peak memory is its own.
BENCHMARK(five_cases_two_cores)->UseRealTime()->Apply(in_seconds);
BENCHMARK_CAPTURE(two_beam, pm1_200, "pm1", 200, VectorLevel::avx512)->Apply(in_seconds);
BENCHMARK_CAPTURE(two_beam, pm1_200_avx2, "pm1", 200, VectorLevel::avx2)->Apply(in_seconds);
BENCHMARK_CAPTURE(two_beam, pm1_200_sse2, "pm1", 200, VectorLevel::baseline)->Apply(in_seconds);
BENCHMARK_CAPTURE(two_beam, pm1_2000, "pm1", 2000, VectorLevel::avx512)->Apply(in_seconds);
BENCHMARK_CAPTURE(two_beam, m2_200, "m2", 200, VectorLevel::avx512)->Apply(in_seconds);
BENCHMARK(two_beam_paper_scheme)->Apply(in_seconds);
BENCHMARK(two_beam_paper_scalar_hundredth)->Apply(in_seconds);
BENCHMARK(su_olson_m1)->Apply(in_seconds);
BENCHMARK_CAPTURE(one_limit, two_beam, "two-beam", 200, 1.0)->Apply(in_seconds);
BENCHMARK_CAPTURE(one_limit, source_beam, "source-beam", 300, 1.0)->Apply(in_seconds);
BENCHMARK_CAPTURE(one_limit, gaussian, "gaussian", 1100, 1.0)->Apply(in_seconds);
BENCHMARK_CAPTURE(one_limit, su_olson_smooth, "su-olson-smooth", 400, 1.0)->Apply(in_seconds);
BENCHMARK_CAPTURE(one_limit, marshak, "marshak", 80, 1e-10)->Apply(in_seconds);

}  // namespace
}  // namespace radverify
