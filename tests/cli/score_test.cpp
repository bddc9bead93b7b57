#include <fmt/format.h>

#include <cmath>

#include "tests/cli/program.hpp"

namespace radverify {
namespace {

class Scoring : public InFolder {
 protected:
  Scoring() {
    save("case.toml",
         "times = [1]\ndomain.x = [0, 1]\nmedium.sigma_a = 1\n[exact]\nE = 'exp(x)'\nF = 0\n");
  }

  /// Rows at the centres of equal cells from `left` to `right`.
  static std::string rows(int cells, const std::function<double(double)>& energy, double left = 0,
                          double right = 1) {
    std::string text;
    for (int i = 0; i < cells; ++i) {
      const double x = std::lerp(left, right, (i + 0.5) / cells);
      text += fmt::format("{},{}\n", x, energy(x));
    }
    return text;
  }

  static double growth(double x) { return std::exp(x); }

  static double error_of(const std::string& arguments) {
    const Outcome outcome = run("score --json - " + arguments);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome.json()["errors"][0]["relative_l1"];
  }
};

TEST_F(Scoring, PointValuesGiveTheirErrorAndABoundAVerdict) {
  save("a.csv", "x,E\n" + rows(50, [](double x) { return 1.01 * std::exp(x); }));
  EXPECT_NEAR(error_of("case.toml a.csv"), 0.01, 1e-14);
  EXPECT_EQ(run("score case.toml a.csv --max-error 0.011").status, 0);
  EXPECT_EQ(run("score case.toml a.csv --max-error 0.009").status, 1);
  expect_refused("score case.toml a.csv --expect 2", "several meshes");
}

TEST_F(Scoring, CellAveragesAreExactOnAnyMesh) {
  for (const double grading : {1.0, 1.5}) {
    std::string centres = "x,E\n";
    std::string edges = "x_left,x,x_right,E\n";
    for (int i = 0; i < 10; ++i) {
      const double a = std::pow(i / 10.0, grading);
      const double b = std::pow((i + 1) / 10.0, grading);
      const double mean = (std::exp(b) - std::exp(a)) / (b - a);
      centres += fmt::format("{},{}\n", (a + b) / 2, mean);
      edges += fmt::format("{},{},{},{}\n", a, (2 * a + b) / 3, b, mean);
    }
    save("centres.csv", centres);
    save("edges.csv", edges);
    EXPECT_LT(error_of("case.toml centres.csv --averages"), 1e-14);
    EXPECT_LT(error_of("case.toml edges.csv --averages"), 1e-14);
    EXPECT_GT(error_of("case.toml centres.csv"), 1e-4);
  }
  save("odd.csv", "x,E\n0.1,1\n0.15,1\n0.6,1\n0.9,1\n");
  expect_refused("score case.toml odd.csv --averages", "x_left");
}

TEST_F(Scoring, SeveralFilesGiveAnOrderAndAFloorFails) {
  for (const double floor : {0.0, 1e-3}) {
    for (const int cells : {10, 15, 40}) {
      const auto energy = [=](double x) { return std::exp(x) + floor + 0.1 / (cells * cells); };
      save(fmt::format("{}.csv", cells), "x,E\n" + rows(cells, energy));
    }
    const Outcome outcome = run("score case.toml 40.csv 10.csv 15.csv --expect 2 --json -");
    EXPECT_EQ(outcome.status, floor == 0 ? 0 : 1);
    if (floor == 0) {
      EXPECT_NEAR(outcome.json()["studies"][0]["observed_order"], 2, 1e-9);
    }
  }
  expect_refused("score case.toml 10.csv 15.csv 10.csv", "repeated");
}

TEST_F(Scoring, NodesOnBothEndsCountOneCellLess) {
  for (const int cells : {4, 8, 16}) {
    std::string text = "x,E\n";
    for (int i = 0; i <= cells; ++i)
      text += fmt::format("{},{}\n", 1.0 * i / cells, std::exp(1.0 * i / cells) + 1.0 / cells);
    save(fmt::format("{}.csv", cells), text);
  }
  EXPECT_NEAR(
      run("score case.toml 4.csv 8.csv 16.csv --json -").json()["studies"][0]["observed_order"], 1,
      1e-9);
}

TEST_F(Scoring, AClosureIsVerifiedAgainstItselfNotTransport) {
  save("pulse.toml",
       "times = [0.3]\ndomain = {x = [0, 1], cells = 32}\nmedium.sigma_s = 1\n"
       "initial.E = '2 + sin(2*pi*x)'\nboundary = {left.type = 'periodic', right.type = "
       "'periodic'}\n");
  for (const int cells : {16, 32, 64}) {
    run(fmt::format("run pulse.toml --model m1 --degree 1 --cells {0} --csv {0}.csv", cells));
  }
  const std::string line = "score pulse.toml 16.csv 32.csv 64.csv --expect 2 --norms l1";
  const Outcome own = run(line + " --model m1");
  EXPECT_EQ(own.status, 0) << own.out;
  const Outcome transport = run(line);
  EXPECT_EQ(transport.status, 1);
  EXPECT_THAT(transport.out, HasSubstr("does not converge to transport"));
}

TEST_F(Scoring, BadDataNeverPassSilently) {
  const auto refused = [](const std::string& text, const std::string& cause) {
    save("a.csv", text);
    expect_refused("score case.toml a.csv", cause);
  };
  const std::string good = rows(20, growth);
  refused("", "a.csv");
  refused("x,E\n", "a.csv");
  refused("x,E\n0,nan\n" + good, "a.csv:2");
  refused("x,E\n0,\n" + good, "a.csv:2");
  refused("t,x,E\n0.99,0.1,1\n", "a.csv:2: t = 0.99 is not a time");
  refused("x,E\n" + rows(100, growth, 0, 0.05), "covers too little");
  refused("x,E\n" + rows(50, growth, 0, 0.05) + rows(50, growth, 0.95, 1), "covers too little");
  refused("x,E\n" + rows(100, growth, 0, 0.01) + "0.5,1.65\n1,2.72\n", "covers too little");
  refused("x,E\n0,1\n1,2.718281828\n", "only 2 rows");
  refused("x,E\n" + good + good, "stands on line");
  refused("x,E\n" + good + "1.5,1\n", "a.csv:22: x = 1.5 lies outside");
  expect_refused("score two-beam a.csv", "no column t");

  save("a.csv", "x,E\n" + rows(100, growth, 0.9, 1.1));
  const Outcome partial = run("score case.toml a.csv --partial --json -");
  EXPECT_EQ(partial.status, 0);
  EXPECT_THAT(partial.err,
              AllOf(HasSubstr("50 rows outside"), HasSubstr("no data from x = 0 to 0.9")));
}

TEST_F(Scoring, ADarkReferenceGivesNoRelativeError) {
  save("dark.csv", "x,E\n" + rows(8, [](double) { return 0.0; }));
  save("a.csv", "x,E\n" + rows(8, growth));
  EXPECT_THAT(run("score case.toml a.csv --reference dark.csv").out, HasSubstr("E is 0"));
}

TEST_F(Scoring, AnErrorWithinTheReferencesUncertaintyIsNotBlamedOnTheModel) {
  save("a.csv", "x,E\n" + rows(8, [](double x) { return 1.01 * std::exp(x); }));
  const std::string line = "compare case.toml --models p1 --reference a.csv";
  EXPECT_THAT(run(line + " --reference-uncertainty 0.001").out, HasSubstr("may explain"));
  EXPECT_THAT(run(line + " --reference-uncertainty 0.1").out, Not(HasSubstr("may explain")));
}

TEST_F(Scoring, APrintedTableIsReadAtItsOwnPoints) {
  run("run su-olson --model s32 --times 1 --cells 240 --csv ours.csv");
  EXPECT_LT(error_of("su-olson ours.csv --reference su-olson-table"), 2e-3);
}

/// Steady P1 in an absorber that is lit from the left: E = A exp(-sqrt(3) x), with F = E / sqrt(3).
/// The wall sets A: 1/2 by Godunov's flux, and 1 / (1 + 2 / sqrt(3)) by Marshak's.
TEST_F(Scoring, AnErrorThatLevelsOffIsChargedToTheBoundaryFluxOnlyIfThatCanCauseIt) {
  save("lit.toml",
       "times = [14]\ndomain = { x = [0, 7], cells = 80 }\nmedium.sigma_a = 1\n"
       "boundary.left = { type = 'isotropic', E = 1 }\nboundary.right.type = 'vacuum'\n");
  const auto verdict = [&](double wall, const std::string& flags) {
    for (const int cells : {40, 80, 160}) {
      const auto energy = [=](double x) {
        return wall * (1 + 5.0 / (cells * cells)) * std::exp(-std::sqrt(3) * x);
      };
      save(fmt::format("{}.csv", cells), "x,E\n" + rows(cells, energy, 0, 7));
    }
    return run("score lit.toml 40.csv 80.csv 160.csv --model p1 --norms l1 --json - " + flags);
  };
  const auto reason = [&](double wall) -> std::string {
    const Outcome outcome = verdict(wall, "--boundary-flux marshak");
    EXPECT_EQ(outcome.status, 1) << outcome.err;
    return outcome.json()["studies"][0]["reason"];
  };
  EXPECT_EQ(verdict(0.5, "--boundary-flux riemann --expect 2").status, 0);
  EXPECT_NE(reason(0.5).find("with --boundary-flux riemann"), std::string::npos);
  EXPECT_NE(reason(0.485).find("none of them fits"), std::string::npos);
  EXPECT_EQ(reason(0.3).find("boundary flux"), std::string::npos);
  expect_refused("score lit.toml 40.csv --boundary-flux marshak", "--model");
  expect_refused("score lit.toml 40.csv --model s8 --boundary-flux marshak", "--model");
}

}  // namespace
}  // namespace radverify
