#include <fmt/format.h>

#include <set>

#include "tests/cli/program.hpp"

namespace radverify {
namespace {

class Gate : public InFolder {
 protected:
  static std::string check(const std::string& kind, const std::string& keys) {
    return fmt::format("[[check]]\nkind = '{}'\n{}\n", kind, keys);
  }

  static std::vector<std::string> verdicts(const Outcome& outcome) {
    std::vector<std::string> words;
    const auto json = outcome.json();
    for (const auto& each : json["checks"]) words.push_back(each["verdict"]);
    return words;
  }

  /// A program beside its suite, whose E is off by cells^-order.
  static void save_program() {
    std::filesystem::create_directory("code");
    save("code/case.toml",
         "times = [0.5, 2]\ndomain.x = [0, 1]\n[exact]\nE = '1 + x * t'\nF = 0\n");
    save("code/solve.sh", R"(awk -v n="$1" -v t="$2" -v p="$4" 'BEGIN { print "x,E"
      for (i = 0.5; i < n; ++i) printf "%.17g,%.17g\n", i / n, 1 + t * i / n + n ^ -p }' > "$3")");
  }

  static std::string program_check(const std::string& name, const std::string& command) {
    return check("order",
                 fmt::format("name = '{}'\ncase = 'case.toml'\ncells = [8, 12, 32]\nexpect = 2\n"
                             "command = [{}]",
                             name, command));
  }
};

using Words = std::vector<std::string>;

TEST_F(Gate, EachKindOfCheckCanPassAndCanFail) {
  const std::string beam = "case = 'absorbed-beam'\ntimes = [2]\ncells = 20\nmax_error = 1e-3\n";
  const std::string beams = "case = 'two-beam'\ntimes = [3]\ncells = 40\n";
  const std::string stepper = "case = 'oscillating'\nmodel = 'p1'\nstepper = 'ssprk33'\n";
  save("suite.toml",
       check("order", "case = 'wave'\nmodel = 'p1'\ndegree = [0, 1]\nexpect = 2") +
           check("error", beam + "model = ['p1', 'm1']") +
           check("ranking", beams + "model = ['m1', 'pm1']") +
           check("ranking", beams + "model = ['pm1', 'm1']") +
           check("conservation", beams + "model = 'm1'\nname = 'strict'\nmax_error = 1e-30") +
           check("conservation", beams + "model = 'm1'") +
           check("time-order", stepper + "name = 'strict'\nexpect = 4") +
           check("time-order", stepper) + check("closure", "model = 'pm1'"));
  const Outcome outcome = run("check suite.toml --json - --junit out.xml --markdown out.md");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(verdicts(outcome), (Words{"fail", "pass", "fail", "pass", "fail", "pass", "fail",
                                      "pass", "fail", "pass", "pass"}));
  EXPECT_THAT(load("out.xml"), HasSubstr(R"(tests="11" failures="5" errors="0")"));
  EXPECT_THAT(load("out.md"), HasSubstr("| **fail** | order/wave/p1/k0 |"));
}

TEST_F(Gate, ChecksThatShowNothingDoNotPass) {
  save("dark.toml", "times = [1]\ndomain = {x = [0, 1], cells = 4}\n");
  save("suite.toml", check("conservation", "case = 'dark.toml'\nmodel = 'p1'") +
                         check("ranking", "case = 'two-beam'\ncells = 6\nmodel = ['pm1', 'm1']"));
  const Outcome outcome = run("check suite.toml --json -");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(verdicts(outcome), (Words{"inconclusive", "inconclusive"}));
}

TEST_F(Gate, EThatIsCutOffBetweenTheSchemesPointsIsNoLossOfEnergy) {
  save("suite.toml",
       check("conservation", "case = 'gaussian'\nmodel = 'm1'\ncells = 100\ntimes = [0.1]"));
  EXPECT_EQ(run("check suite.toml").status, 0);
}

TEST_F(Gate, RunsAUsersProgramAndOneCrashLosesNoOtherCheck) {
  save_program();
  const std::string solve = "'sh', 'solve.sh', '{cells}', '{time}', '{output}', ";
  save("code/suite.toml",
       program_check(
           "crash", "'sh', '-c', 'echo bad state on $0 cells >&2; exit 4', '{cells}', '{output}'") +
           program_check("silent", "'true', '{cells}', '{output}'") +
           program_check("slow", "'sh', '-c', 'sleep 100', '{cells}', '{output}'") +
           "time_limit = 0.1\n" + program_check("first", solve + "'1'") +
           program_check("second", solve + "'2'"));
  const Outcome outcome = run("check code/suite.toml --json - --junit out.xml");
  EXPECT_EQ(outcome.status, 3);
  EXPECT_EQ(verdicts(outcome), (Words{"fail", "fail", "fail", "fail", "pass"}));
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("bad state on 8 cells"), HasSubstr("time limit")));
  EXPECT_THAT(load("out.xml"), HasSubstr(R"(failures="1" errors="3")"));
  EXPECT_EQ(run("check code/suite.toml --filter second").status, 0);
}

TEST_F(Gate, ABadCaseLosesNoOtherCheck) {
  save("suite.toml",
       check("conservation", "case = ['missing.toml', 'two-beam']\nmodel = 'p1'\ncells = 8"));
  const Outcome outcome = run("check suite.toml --json -");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_EQ(verdicts(outcome), (Words{"fail", "pass"}));
}

TEST_F(Gate, ShardsPartitionTheSuiteAndAnEmptySelectionIsRefused) {
  const auto names = [](const std::string& flags) {
    std::istringstream text(run("check --list " + flags).out);
    return std::multiset<std::string>(std::istream_iterator<std::string>(text), {});
  };
  std::multiset<std::string> joined;
  for (const char* shard : {"1/3", "2/3", "3/3"})
    joined.merge(names(std::string("--shard ") + shard));
  EXPECT_EQ(joined, names(""));
  EXPECT_EQ(names("--filter closure/*m2"),
            (std::multiset<std::string>{"closure/m2", "closure/pm2"}));
  expect_refused("check --filter closure --filter nothing",
                 "no check of default matches 'nothing'");
  expect_refused("check --filter closure/fld --shard 2/2", "empty");
  for (const char* shard : {"0/2", "3/2", "1", "1/2x"})
    expect_refused(std::string("check --shard ") + shard, "I/N");
}

TEST_F(Gate, OnlyStarAndQuestionMarkAreWildcards) {
  save("suite.toml", check("closure", "name = 'run[12]'\nmodel = 'm1'") +
                         check("closure", "name = 'run1'\nmodel = 'm1'") +
                         check("closure", "name = 'a\\b'\nmodel = 'm1'"));
  EXPECT_EQ(run("check suite.toml --list --filter run[12]").out, "run[12]/m1\n");
  EXPECT_EQ(run("check suite.toml --list --filter r?n1").out, "run1/m1\n");
  EXPECT_EQ(run("check suite.toml --list --filter a\\b").out, "a\\b/m1\n");
}

TEST_F(Gate, RefusesABadSuiteWithThePlace) {
  const auto refused = [](const std::string& text, const std::string& cause) {
    save("suite.toml", text);
    expect_refused("check suite.toml", cause);
  };
  const std::string wave = "case = 'wave'\nmodel = 'm1'\n";
  refused("name = 'empty'", "no [[check]]");
  refused("format = 2", "format");
  refused(check("order", wave + "expekt = 2"), "suite.toml:5");
  refused(check("order", wave + "max_error = 1"), "unknown key");
  refused(check("order", wave + "degree = []"), "empty");
  refused(check("error", wave), "max_error");
  refused(check("ranking", wave), "two models");
  refused(check("order", wave) + check("order", wave), "already a check");
  refused(check("order", wave + "cells = [4, 8]\ncommand = './solve {cells} {output}'"),
          "no shell");
  refused(check("order", wave + "cells = [4, 8]\ncommand = ['a', '{cells}', '{output}', '{dt}']"),
          "{time}");
}

TEST_F(Gate, ABaselineCatchesDriftThatStillPasses) {
  const auto save_suite = [](double sigma, const std::string& models) {
    save("suite.toml",
         check("error",
               fmt::format("case = 'absorbed-beam'\ntimes = [2]\ncells = 8\nmax_error = 10\n"
                           "set = {{sigma_a = {}}}\nmodel = [{}]",
                           sigma, models)));
  };
  save_suite(1, "'p1', 'p3'");
  ASSERT_EQ(run("check suite.toml --save-baseline base.toml --shard 1/2").status, 0);
  EXPECT_THAT(run("check suite.toml --baseline base.toml").out,
              HasSubstr("does not have this check"));
  ASSERT_EQ(run("check suite.toml --save-baseline base.toml --shard 2/2").status, 0);
  EXPECT_EQ(run("check suite.toml --baseline base.toml").status, 0);

  save_suite(2, "'p1', 'p3'");
  const Outcome moved = run("check suite.toml --baseline base.toml --json -");
  EXPECT_EQ(moved.status, 1);
  EXPECT_EQ(moved.json()["drifts"][0]["figure"], "p1: relative l1 error in E at t = 2");
  EXPECT_EQ(run("check suite.toml --baseline base.toml --drift 5").status, 0);

  save_suite(1, "'p1'");
  EXPECT_THAT(run("check suite.toml --baseline base.toml").out,
              HasSubstr("and the suite does not"));
  const std::string stored = load("base.toml");
  save_suite(-1, "'p1'");
  EXPECT_NE(run("check suite.toml --save-baseline base.toml").status, 0);
  EXPECT_EQ(load("base.toml"), stored);
  save("other.toml", "precious = true\n");
  expect_refused("check suite.toml --save-baseline other.toml", "other.toml");
}

}  // namespace
}  // namespace radverify
