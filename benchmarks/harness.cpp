// Scoring a large file, and the default suite.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <cmath>
#include <fstream>

#include "convergence/gate/gate.hpp"
#include "convergence/runs/parallel.hpp"
#include "convergence/runs/process.hpp"
#include "convergence/studies/score.hpp"

namespace radverify {
namespace {

void score_a_million_rows(benchmark::State& state) {
  const Case su_olson = load_case_at("su-olson", {}, {1});
  const TemporaryFolder folder;
  const std::string path = folder.file("rows.csv");
  std::ofstream file(path);
  file << "x,E,F,T\n";
  for (int row = 0; row < 1'000'000; ++row) {
    const double x = su_olson.problem.x_right * (row + 0.5) / 1e6;
    file << fmt::format("{},{},{},{}\n", x, std::exp(-x), std::exp(-x) / 10, std::exp(-x / 4));
  }
  file.close();
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(score(su_olson, {read_field_data(path, su_olson.problem, {})}, {}));
  }
}
BENCHMARK(score_a_million_rows)->Unit(benchmark::kMillisecond);

void default_suite_on_two_cores(benchmark::State& state) {
  const Suite suite = load_suite("default");
  while (state.KeepRunning()) with_threads(2, [&] { benchmark::DoNotOptimize(run_gate(suite)); });
}
BENCHMARK(default_suite_on_two_cores)
    ->Unit(benchmark::kSecond)
    ->UseRealTime()
    ->MeasureProcessCPUTime();

}  // namespace
}  // namespace radverify
