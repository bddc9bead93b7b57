// Scores of files as codes really write them.
#include <fmt/format.h>

#include <cmath>
#include <functional>
#include <numbers>

#include "tests/cli/program.hpp"

namespace radverify {
namespace {

class RealFiles : public InFolder {
 protected:
  using Law = std::function<double(double x)>;

  RealFiles() {
    save("case.toml",
         "times = [1]\nconstants.c = 3\ndomain.x = [0, 0.007]\nmedium.sigma_a = 1\n[exact]\n"
         "E = '2 + sin(500*x) * t + 30*x*t^2'\nF = 'cos(500*x)'\n");
  }

  static constexpr double length = 0.007;
  static double energy(double x, double t = 1) {
    return 2 + std::sin(500 * x) * t + 30 * x * t * t;
  }
  static double flux(double x) { return std::cos(500 * x); }

  /// `format` takes x, E and F at the centre of each cell.
  static std::string rows(int cells, const Law& e, const char* format = "{},{},{}\n",
                          const Law& f = flux, int ghosts = 0) {
    std::string text;
    for (int i = -ghosts; i < cells + ghosts; ++i) {
      const double x = length * (i + 0.5) / cells;
      text += fmt::format(fmt::runtime(format), x, e(x), f(x));
    }
    return text;
  }

  /// A code whose error in E is `size` h^order + `floor`.
  static Outcome score_series(const char* format, double size, double order = 2, double floor = 0) {
    for (const int cells : {20, 40, 80, 160}) {
      const double error = size * std::pow(20.0 / cells, order) + floor;
      const auto e = [=](double x) { return energy(x) + error * (1.5 + std::sin(900 * x)); };
      save(fmt::format("{}.csv", cells), "x,E,F\n" + rows(cells, e, format));
    }
    return run("score case.toml 20.csv 40.csv 80.csv 160.csv --fields E --expect 2 --json -");
  }

  static std::vector<std::string> suspects(const std::string& text, const std::string& flags = "") {
    save("a.csv", "x,E,F\n" + text);
    const Outcome outcome = run("score case.toml a.csv --max-error 1e-9 --json - " + flags);
    EXPECT_EQ(outcome.status, 1) << outcome.err;
    const auto json = outcome.json();
    std::vector<std::string> names;
    for (const auto& each : json["diagnoses"].at(0)["suspects"]) names.push_back(each["suspect"]);
    return names;
  }
};

TEST_F(RealFiles, FewDigitsFailNoRightCodeAndPassNoWrongOne) {
  for (const char* format : {"{0:.5e},{1:.5e},{2}\n", "{0:f},{1},{2}\n", "{0:g},{1:g},{2}\n"}) {
    for (int i = 0; i < 7; ++i) {
      const double size = 1e-5 * std::pow(4, i);
      SCOPED_TRACE(fmt::format("{} {}", format, size));
      const Outcome right = score_series(format, size);
      EXPECT_THAT(right.out, Not(HasSubstr(R"("verdict": "fail")")));
      if (size > 2e-3) {
        EXPECT_EQ(right.status, 0) << right.err;
      }
      if (right.status != 0) {
        EXPECT_THAT(right.out, HasSubstr("significant digits; print"));
      }
      EXPECT_EQ(score_series(format, size, 1).status, 1);
      EXPECT_EQ(score_series(format, size, 2, size / 50 + 1e-5).status, 1);
    }
  }
}

TEST_F(RealFiles, RoundedPositionsOfAnIrregularMeshAreAnUncertainty) {
  std::string text = "x,E\n";
  for (int i = 0; i <= 50; ++i) {
    const double x = length * std::pow(i / 50.0, 1.3);
    text += fmt::format("{:f},{}\n", x, energy(x));
  }
  save("a.csv", text);
  EXPECT_THAT(run("score case.toml a.csv --max-error 1e-6").out,
              AllOf(HasSubstr("INCONCLUSIVE"), HasSubstr("Column x")));
  EXPECT_EQ(run("score case.toml a.csv --max-error 1e-3").status, 0);
}

TEST_F(RealFiles, APassSaysWhatItDidNotJudge) {
  save("a.csv", "x,E,F\n" + rows(
                                20, [](double x) { return energy(x); }, "{},{},{}\n",
                                [](double x) { return -flux(x); }));
  const auto bound = run("score case.toml a.csv --max-error 0.01 --json -").json()["bound"];
  EXPECT_EQ(bound["verdict"], "pass");
  EXPECT_THAT(bound["reason"].get<std::string>(),
              HasSubstr("Not judged: F, with a relative error of 2.00e+00"));
  EXPECT_THAT(run("score case.toml a.csv").out, Not(HasSubstr("%")));
}

TEST_F(RealFiles, EachFileHasItsOwnTime) {
  for (const int cells : {10, 20, 40}) {
    for (const double t : {0.0, 0.5, 1.0}) {
      const auto e = [=](double x) { return energy(x, t) + t / (cells * cells); };
      save(fmt::format("{}-{}", cells, t), fmt::format("# time={}\nx,E,F\n", t) + rows(cells, e));
    }
  }
  expect_refused("score case.toml 10-0.5", "t = 0.5 is not a time");
  expect_refused("score case.toml 10-1 20-0.5 40-1", "t = 0.5 is not a time");
  save("case.toml", load("case.toml").replace(0, 11, "times = [0.5, 1]"));
  expect_refused("score case.toml 10-0 10-0.5", "t = 0 is not a time");
  expect_refused("score case.toml 10-0.5 10-1 --expect 2", "several meshes");
  const Outcome all =
      run("score case.toml 10-0 10-0.5 10-1 20-1 20-0.5 20-0 40-0 40-0.5 40-1 "
          "--expect 2 --json -");
  EXPECT_EQ(all.status, 0) << all.err;
  EXPECT_EQ(all.json()["errors"].size(), 3U * 2 * 2);
  EXPECT_THAT(all.err, HasSubstr("t = 0 is not scored"));
}

TEST_F(RealFiles, GhostRowsAreNamedButAnotherDomainIsRefused) {
  const auto e = [](double x) { return x < 0 || x > length ? 0 : energy(x); };
  save("a.csv", "x,E,F\n" + rows(20, e, "{:f},{},{}\n", flux, 2));
  const Outcome outcome = run("score case.toml a.csv --max-error 1e-12");
  EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("ghost rows are left out, 2 on the left and 2 on the right"));
  expect_refused("score case.toml a.csv --columns x=1.06*x-0.0002", "outside the domain");
}

TEST_F(RealFiles, ADiagnosisNamesTheCauseOrNone) {
  using testing::ElementsAre;
  const auto exact = [](double x) { return energy(x); };
  const double h = length / 40;
  EXPECT_THAT(suspects(rows(40, [](double x) { return 4 * std::numbers::pi * energy(x); })),
              ElementsAre("factor"));
  EXPECT_THAT(run("score case.toml a.csv --max-error 0.1 --json -").out,
              HasSubstr("which is 4 pi"));
  EXPECT_THAT(
      suspects(rows(40, exact, "{},{},{}\n", [](double x) { return flux(x) / 3; }), "--fields F"),
      ElementsAre("factor"));
  EXPECT_THAT(run("score case.toml a.csv --max-error 0.1 --fields F --json -").out,
              HasSubstr("1 over c"));
  EXPECT_THAT(
      suspects(rows(40, exact, "{},{},{}\n", [](double x) { return -flux(x); }), "--fields F"),
      ElementsAre("sign"));
  EXPECT_THAT(suspects(rows(40, [=](double x) { return energy(x + h / 2); })),
              ElementsAre("half-cell"));
  EXPECT_THAT(suspects(rows(40, [](double x) { return energy(x, 0.93); })), ElementsAre("time"));
  EXPECT_THAT(suspects(rows(40, exact), "--averages"), testing::Contains("points"));
  const auto mean = [=](double x) {
    return (energy(x - h / 2) + 4 * energy(x) + energy(x + h / 2)) / 6;
  };
  EXPECT_THAT(suspects(rows(40, mean)), testing::Contains("averages"));
  EXPECT_THAT(suspects(rows(40, [=](double x) { return energy(x) + std::exp(-x / h); })),
              ElementsAre("boundary"));
  const auto bump = [=](double x) {
    return energy(x) + std::exp(-std::pow((x - 20.5 * h) / h, 2));
  };
  EXPECT_THAT(suspects(rows(40, bump)), ElementsAre());
  const auto place = run("score case.toml a.csv --max-error 1e-9 --json -").json()["diagnoses"][0];
  EXPECT_NEAR(place["x"], 20.5 * h, 1e-12);
  EXPECT_LT(place["to"].get<double>() - place["from"].get<double>(), 3 * h);
  EXPECT_THAT(suspects(rows(40, [](double x) { return 1e-9 * (1 + std::sin(4000 * x)); })),
              ElementsAre());
}

/// With C_v = 4 a T^3, E - a T^4 decays as exp(-2 c sigma t) and E + a T^4 stays.
class Histories : public InFolder {
 protected:
  Histories() {
    save("case.toml",
         "times = [1e-3]\nconstants = {c = 3e10, a = 7e-15}\ndomain.x = [0, 1]\nmedium.sigma_a = "
         "1e-7\n"
         "material = {heat_capacity = '4*a', exponent = 3}\ninitial = {E = 1e12, T = "
         "'(100/a)^0.25'}\n"
         "boundary = {left.type = 'periodic', right.type = 'periodic'}\n");
  }

  static std::string history(int steps, double end, const std::function<double(int)>& decay) {
    std::string text = "# [1]=time [2]=Er [3]=Tgas\n";
    for (int i = 0; i <= steps; ++i) {
      const double heat = 100 + (1e12 - 100) * (1 - decay(i)) / 2;
      text += fmt::format("{} {} {}\n", end * i / steps, 1e12 + 100 - heat,
                          std::pow(heat / 7e-15, 0.25));
    }
    return text;
  }
};

TEST_F(Histories, AreHeldToTheUniformSolutionAtEveryRow) {
  for (const double end : {1e-3, 1e3}) {  // the second is stiff by a factor of 1e7
    save("a.hst", history(50, end, [=](int i) { return std::exp(-6e3 * end * i / 50); }));
    const Outcome outcome = run("score case.toml a.hst --fields E,T --max-error 1e-7");
    EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  }
  save("a.hst", history(50, 1e-3, [](int i) { return std::exp(-0.12 * i) * (i == 7 ? 1.1 : 1); }));
  const Outcome blip = run("score case.toml a.hst --max-error 0.01 --json -");
  EXPECT_EQ(blip.status, 1);
  EXPECT_NEAR(blip.json()["diagnoses"][0]["t"], 1.4e-4, 1e-12);
  save("a.hst", history(50, 5e-4, [](int i) { return std::exp(-0.06 * i); }));
  expect_refused("score case.toml a.hst", "ends at t = 0.0005");
  expect_refused("score two-beam a.hst", "is not uniform");
}

TEST_F(Histories, GiveTheOrderInTime) {
  for (const int steps : {100, 200, 400}) {  // implicit Euler
    save(std::to_string(steps),
         history(steps, 1e-3, [=](int i) { return std::pow(1 + 6.0 / steps, -i); }));
  }
  EXPECT_EQ(run("score case.toml 100 200 400 --fields E --expect 1").status, 0);
  EXPECT_EQ(run("score case.toml 100 200 400 --fields E --expect 2").status, 1);
}

TEST_F(Histories, FollowAnOpacityThatDependsOnTAndASourceThatStops) {
  // With sigma = 1 / (E - T^4) and C_v = 1, T rises at the rate 1 while E + T stays.
  save("heat.toml",
       "times = [1]\ndomain.x = [0, 1]\nmedium.sigma_a = '1 / (100 - T - "
       "T^4)'\nmaterial.heat_capacity = 1\n"
       "initial = {E = 100, T = 0}\nboundary = {left.type = 'reflecting', right.type = "
       "'reflecting'}\n");
  save("a.csv", "t,E,T\n0.25,99.75,0.25\n1,99,1\n");
  EXPECT_EQ(run("score heat.toml a.csv --fields E,T --max-error 1e-8").status, 0);
  save("flash.toml",
       "times = [1]\ndomain.x = [0, 1]\nmedium.source = '10 * (t > 0.3) * (t < 0.4)'\n"
       "boundary = {left.type = 'periodic', right.type = 'periodic'}\n");
  save("a.csv", "t,E\n0.2,0\n0.35,0.5\n1,1\n");
  const Outcome flash = run("score flash.toml a.csv --max-error 1e-7");
  EXPECT_EQ(flash.status, 0) << flash.out << flash.err;
}

}  // namespace
}  // namespace radverify
