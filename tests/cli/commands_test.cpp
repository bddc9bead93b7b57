#include <cmath>

#include "cli/progress.hpp"
#include "radverify/eddington.hpp"
#include "tests/cli/program.hpp"

namespace radverify {
namespace {

class Commands : public InFolder {};

/// A uniform field in an absorber: E = exp(-2t) for every model.
constexpr const char* decaying_case = R"(times = [0.5]
parameters.sigma = 2
domain = {x = [0, 1], cells = 16}
medium.sigma_a = "sigma"
initial.E = 1
boundary = {left.type = "periodic", right.type = "periodic"}
)";

TEST_F(Commands, EverythingListedCanBeShownAndACopyRunsTheSame) {
  const auto list = run("list --json -").json();
  for (const char* section : {"cases", "solutions", "suites"}) {
    ASSERT_FALSE(list[section].empty());
    for (const auto& entry : list[section])
      EXPECT_EQ(run("show " + entry["name"].get<std::string>()).status, 0);
  }
  save("mine.toml", run("show two-beam").out);
  const std::string flags = " --model m1 --cells 10 --csv -";
  EXPECT_EQ(run("run mine.toml" + flags).out, run("run two-beam" + flags).out);
}

TEST_F(Commands, RunTakesEveryKindOfModel) {
  save("decay.toml", decaying_case);
  save("mine.toml", "chi = '(1 + 2 * f^2) / 3'\n");
  for (const std::string model : {"pm1", "p3", "s4", "transport", "mine.toml"}) {
    const Outcome outcome =
        run("run decay.toml --set sigma=3 --times 0.25 --at 0.3 --json - --model " + model);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_NEAR(outcome.json()["profiles"][0]["E"][0], std::exp(-0.75), 1e-4) << model;
    EXPECT_LT(outcome.json()["runs"][0]["energy"]["defect"], 1e-12) << model;
  }
  EXPECT_THAT(run("run decay.toml --model p1 --at 0,1 --times 0 --csv -").out,
              ::testing::MatchesRegex("t,x,E,F,T\n0,0,[^,]+,[^,]+,\n0,1,[^,]+,[^,]+,\n"));
}

TEST_F(Commands, ADomainCanGrowWithTheTimesAskedFor) {
  save("wide.toml", "times = [1, 2]\ndomain = {x = [0, '2 * last_time'], cells = 4}\n");
  expect_refused("run wide.toml --model p1 --at 5", "[0, 4]");
  expect_refused("run wide.toml --model p1 --at 7 --times 1,3", "[0, 6]");
  // Su and Olson print 0.07200 here; a vacuum at x = 12 would take a part of it.
  const Outcome late =
      run("run su-olson --model transport --times 100 --at 10 --tol 1e-3 --json -");
  ASSERT_EQ(late.status, 0) << late.err;
  EXPECT_NEAR(late.json()["profiles"][0]["E"][0], 0.07200, 2e-4);
}

struct KershawAgain {
  template <class Real>
  [[nodiscard]] Real eddington_factor(const Real& f) const {
    return (1.0 + 2.0 * f * f) / 3.0;
  }
};

TEST_F(Commands, ARegisteredClosureIsAModelOfEveryCommand) {
  register_closure("again", "Kershaw's, again", KershawAgain{});
  EXPECT_THAT(run("list").out, HasSubstr("Kershaw's, again"));
  EXPECT_EQ(run("mms wave --model again").status, 0);
  const auto json =
      run("compare two-beam --models again,kershaw --cells 16 --times 1 --json -").json();
  EXPECT_NEAR(json["rankings"][0]["gap"], 0, 1e-9);
  EXPECT_TRUE(json["rankings"][0]["winner"].is_null());
}

TEST_F(Commands, CompareGivesTheSameFiguresOnAnyNumberOfThreads) {
  const std::string line = "compare two-beam --cells 40 --times 3 --json - --threads ";
  const auto json = run(line + "1").json();
  EXPECT_EQ(json["errors"], run(line + "2").json()["errors"]);
  EXPECT_EQ(json["reference"]["name"], "beam");
  EXPECT_EQ(json["rankings"][0]["winner"], "pm1");
  for (const char* key : {"t", "l1", "l2", "linf", "relative_l1", "discretisation_error"}) {
    EXPECT_GT(json["errors"][0].at(key), 0) << key;
  }
}

TEST_F(Commands, ASweepPicksAReferenceThatHoldsAtEachValue) {
  const auto json =
      run("compare two-beam --cells 16 --times 1 --tol 1e-2 --sweep sigma_s=1,0 --json -").json();
  EXPECT_EQ(json["sweep"]["references"][0]["name"], "beam");
  EXPECT_EQ(json["sweep"]["references"][1]["name"], "transport");
  EXPECT_EQ(json["errors"].back()["value"], 1);
  expect_refused("compare two-beam --set sigma_s=1 --reference beam", "does not hold");
  expect_refused("compare two-beam --sweep sigma=1,2", "sigma_a");
}

TEST_F(Commands, CompareTakesAUsersTableAtItsPoints) {
  save("decay.toml", decaying_case);
  save("table.csv", "x,E\n0.1,0.5\n0.4,0.5\n0.9,0.5\n");
  const auto json = run("compare decay.toml --models m1 --reference table.csv --json -").json();
  EXPECT_TRUE(json["reference"]["uncertainty"].is_null());
  ASSERT_EQ(json["errors"].size(), 1U);
  EXPECT_NEAR(json["errors"][0]["relative_l1"], 1 - 2 * std::exp(-1), 1e-5);
}

TEST_F(Commands, MmsAndConvergeGiveVerdictsAndStatuses) {
  const Outcome good = run(
      "mms wave --model p1 --degree 1 --cells 16,32,64 --json - --junit out.xml --html out.html");
  EXPECT_EQ(good.status, 0);
  const auto study = good.json()["studies"][0];
  EXPECT_EQ(study["expected_order"], 2);
  EXPECT_NEAR(study["observed_order"], 2, 0.1);
  EXPECT_EQ(study["levels"][2]["cells"], 64);
  EXPECT_THAT(load("out.xml"), HasSubstr("failures=\"0\""));
  EXPECT_THAT(load("out.html"), HasSubstr("<svg"));
  EXPECT_EQ(run("mms wave --model p1 --degree 1 --cells 16,32,64 --expect 3").status, 1);
  EXPECT_EQ(run("mms wave --model p1 --degree 1 --cells 16,32").status, 1);
  EXPECT_EQ(
      run("mms oscillating --model p1 --in-time --scheme paper --json -").json()["series"].size(),
      2U);
  EXPECT_EQ(
      run("converge gaussian-pulse --model p1 --times 1 --cells 100,200,400,800 --norms l1").status,
      0);
}

TEST_F(Commands, OrdersReadsCellsOrH) {
  save("cells.csv", "cells,error\n10,0.01\n40,0.000625\n15,0.0044444444444\n");
  EXPECT_NEAR(run("orders cells.csv --json -").json()["studies"][0]["observed_order"], 2, 1e-9);
  EXPECT_EQ(run("orders cells.csv --expect 2").status, 0);
  EXPECT_EQ(run("orders cells.csv --expect 3").status, 1);
  save("nan.csv", "h,error\n0.4,NaN\n0.2,0.04\n0.1,0.01\n0.05,0.0025\n");
  EXPECT_EQ(run("orders nan.csv").status, 1);
  save("noise.csv", "h,error\n0.4,2e-16\n0.2,4e-16\n0.1,3e-16\n");
  EXPECT_EQ(run("orders noise.csv").status, 1);
  EXPECT_EQ(run("orders noise.csv --scale 1 --json -").json()["verdict"], "exact");
  save("twice.csv", "h,error\n0.4,1\n0.4,1\n0.1,0.1\n");
  expect_refused("orders twice.csv", "twice.csv: the level with h = 0.4 is repeated");
}

TEST_F(Commands, BadUsageExitsWith2AndSuggests) {
  expect_refused("", "name a command");
  expect_refused("comapre two-beam", "did you mean 'compare'");
  expect_refused("run two-bem --model m1", "did you mean 'two-beam'");
  expect_refused("run two-beam --model kershow", "did you mean 'kershaw'");
  expect_refused("run two-beam --modle m1", "did you mean '--model'");
  expect_refused("run two-beam --model s3", "even");
  expect_refused("run two-beam --model m1 --cells 1.5", "--cells");
  expect_refused("run two-beam --model m1 --times nan", "--times");
  expect_refused("run two-beam --model m1 --at 7", "outside the domain");
  expect_refused("run two-beam --model m1 --set sigma_a=-1", "medium.sigma_a");
  expect_refused("run two-beam --model m1 --scheme imex --stepper ssprk33", "ssprk");
  expect_refused("compare two-beam --models m1,m1", "twice");
  expect_refused("mms two-beam", "[exact]");
  EXPECT_EQ(run("mms --help").status, 0);
  EXPECT_THAT(run("--version").out, ::testing::MatchesRegex("radverify [0-9.]+\n"));
}

TEST_F(Commands, AFailureReplacesVerdictsButNoData) {
  for (const std::string mistake : {"--model nonsense", "--model m1 --nonsense"}) {
    for (const char* path : {"a.json", "a.xml", "a.csv"}) save(path, "earlier");
    EXPECT_EQ(run("mms wave --json a.json --junit=a.xml --csv a.csv " + mistake).status, 2);
    const auto json = nlohmann::json::parse(load("a.json"));
    EXPECT_EQ(json["format"], 1);
    EXPECT_THAT(json["error"].get<std::string>(), HasSubstr("nonsense"));
    EXPECT_THAT(load("a.xml"), HasSubstr("errors=\"1\""));
    EXPECT_EQ(load("a.csv"), "earlier");
  }
  EXPECT_EQ(run("run nowhere.toml --model m1 --json -").json()["status"], 2);
}

TEST_F(Commands, OutputsAreCheckedBeforeTheWorkAndSpareInputs) {
  // This run would take days.
  expect_refused("run two-beam --model p99 --cells 100000 --csv missing/out.csv",
                 "cannot write missing/out.csv");
  save("decay.toml", decaying_case);
  expect_refused("run decay.toml --model m1 --json ./decay.toml", "also an input");
  EXPECT_EQ(load("decay.toml"), decaying_case);
  expect_refused("run decay.toml --model m1 --csv a --html a", "another output");
  expect_refused("run decay.toml --model m1 --csv - --html -", "standard output");
}

TEST(Progress, TellsTheTimeLeft) {
  EXPECT_EQ(progress_text(0.25, 30), "25% done, about 1 min 30 s left");
  EXPECT_EQ(progress_text(0.5, 3.2), "50% done, about 4 s left");
}

TEST(Progress, GivesNoTimeLeftThatThePaceHasNotBorneOut) {
  std::ostringstream unused;
  ProgressMeter meter(unused, false);
  EXPECT_EQ(meter.text_at(0.1, 2), "10% done");
  EXPECT_EQ(meter.text_at(0.2, 4), "20% done, about 16 s left");
  EXPECT_EQ(meter.text_at(0.99, 8), "99% done");
  for (const double stalled : {9.0, 16.0, 30.0, 60.0})
    EXPECT_EQ(meter.text_at(0.99, stalled), "99% done");
  EXPECT_EQ(meter.text_at(NAN, 70), "working: 70 s so far");
}

}  // namespace
}  // namespace radverify
