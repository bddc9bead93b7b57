// Reading a table, and evaluating manufactured forcing.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <cmath>

#include "input/table.hpp"
#include "mms/manufactured.hpp"

namespace radverify {
namespace {

void read_a_million_rows(benchmark::State& state) {
  std::string text = "x,E,F\n";
  for (int row = 0; row < 1'000'000; ++row) {
    const double x = row / 999'999.0;
    text += fmt::format("{},{},{}\n", x, std::exp(-x), std::sin(x));
  }
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(parse_table(text, "rows", {.required = {"x", "E", "F"}}));
  }
}
BENCHMARK(read_a_million_rows)->Unit(benchmark::kMillisecond);

void forcing_at_256_points(benchmark::State& state, const char* model) {
  const Coefficient forcing =
      manufacture(load_case("wave"), model).problem.manufactured->moment_forcing.back();
  std::vector<double> x(256);
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = static_cast<double>(i) / 256;
  std::vector<double> values(x.size());
  while (state.KeepRunning()) forcing.evaluate(x, 0.1, {}, values);
}
BENCHMARK_CAPTURE(forcing_at_256_points, m1, "m1")->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(forcing_at_256_points, pm1, "pm1")->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(forcing_at_256_points, pm2, "pm2")->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace radverify
