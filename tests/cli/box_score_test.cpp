// Files in two and three dimensions.
#include <fmt/format.h>

#include <cmath>
#include <functional>

#include "tests/cli/program.hpp"

namespace radverify {
namespace {

class BoxScore : public InFolder {
 protected:
  BoxScore() {
    save("flat.toml", R"(times = [1]
      domain = { x = [0, 2], y = [0, 1] }
      exact = { E = "2 + x * y", Fx = "y / 2", Fy = "x / 4" })");
  }

  /// Square cells on [0, 2] x [0, 1], with an error in E that `error(x, y)` gives.
  static void save_grid(const std::string& path, int rows,
                        const std::function<double(double, double)>& error) {
    std::string text = "x,y,E,Fx,Fy\n";
    for (int i = 0; i < 2 * rows * rows; ++i) {
      const std::div_t place = std::div(i, rows);
      const double x = (place.quot + 0.5) / rows;
      const double y = (place.rem + 0.5) / rows;
      text += fmt::format("{:.16e},{:.16e},{:.16e},{:.16e},{:.16e}\n", x, y,
                          2 + x * y + error(x, y), y / 2, x / 4);
    }
    save(path, text);
  }
};

TEST_F(BoxScore, NormsAreIntegralsOverTheBoxAndTheWorstCellIsNamed) {
  save_grid("a.csv", 8, [](double x, double y) { return x > 1.5 && y < 0.25 ? 0.1 * x : 0; });
  const Outcome outcome = run("score flat.toml a.csv --max-error 1e-3 --json - --html a.html");
  EXPECT_EQ(outcome.status, 1);
  const nlohmann::json energy = outcome.json()["errors"][0];
  EXPECT_NEAR(energy["l1"].get<double>(), 0.175 / 8, 1e-14);
  EXPECT_NEAR(energy["relative_l1"].get<double>(), 0.175 / 8 / 5, 1e-14);
  EXPECT_EQ(outcome.json()["diagnoses"][0]["x"], 1.9375);
  EXPECT_LT(outcome.json()["diagnoses"][0]["y"], 0.25);
  EXPECT_THAT(load("a.html"), HasSubstr("error in Fy"));
}

TEST_F(BoxScore, OrdersAreJudgedAsInASlab) {
  for (const int rows : {8, 16, 32, 64}) {
    save_grid(fmt::format("{}.csv", rows), rows,
              [&](double x, double y) { return std::cos(x + y) / (rows * rows); });
  }
  const std::string line = "score flat.toml 8.csv 16.csv 32.csv 64.csv --fields E --expect ";
  EXPECT_EQ(run(line + "2").status, 0);
  EXPECT_EQ(run(line + "3").status, 1);
}

TEST_F(BoxScore, ASuiteRunsAProgramOnBoxes) {
  for (const int rows : {8, 16, 32}) {
    save_grid(fmt::format("{}.csv", rows), rows, [&](double, double) { return 1.0 / rows; });
  }
  for (const int order : {1, 2}) {
    save("suite.toml", fmt::format(R"([[check]]
      kind = "order"
      case = "flat.toml"
      command = ["cp", "{{cells}}.csv", "{{output}}"]
      cells = [8, 16, 32]
      fields = ["E"]
      expect = {})",
                                   order));
    const Outcome outcome = run("check suite.toml");
    EXPECT_EQ(outcome.status, order - 1) << outcome.out << outcome.err;
  }
}

TEST_F(BoxScore, NoFileWithAHoleOrADoubleIsScored) {
  save_grid("a.csv", 4, [](double, double) { return 0; });
  const std::string text = load("a.csv");
  const std::size_t last = text.rfind('\n', text.size() - 2) + 1;
  save("hole.csv", text.substr(0, last));
  save("twice.csv", text + text.substr(last));
  save("outside.csv", text + "3,0.5,1,0,0\n");
  save("line.csv", "x,E\n0.5,1\n1.5,1\n");
  expect_refused("score flat.toml hole.csv", "of the box");
  expect_refused("score flat.toml twice.csv", "stands twice");
  expect_refused("score flat.toml outside.csv", "outside the domain");
  expect_refused("score flat.toml line.csv", "'y'");
  expect_refused("score flat.toml a.csv --normal 1,1", "its own dimensions");
  expect_refused("score wave a.csv --partial", "--normal");
  expect_refused("score wave a.csv --normal 0,0", "must not be zero");
  expect_refused("score wave a.csv --centre 0,0,0", "for a sphere");
  expect_refused("score sphere a.csv --centre 0,0", "cylinder");
  for (const char* command : {"run", "mms", "converge"}) {
    expect_refused(command + std::string(" flat.toml --model m1"), "2 dimensions");
  }
}

}  // namespace
}  // namespace radverify
