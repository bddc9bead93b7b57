// The steady state in every command.
#include "tests/cli/program.hpp"

namespace radverify {
namespace {

class SteadyCommands : public InFolder {
 protected:
  SteadyCommands() {
    save("slab.toml", R"(times = "steady"
      domain = { x = [0, 1], cells = 16 }
      medium = { sigma_a = 1, sigma_s = 2 }
      boundary.left = { type = "isotropic", E = 1 })");
  }
};

TEST_F(SteadyCommands, NameTheTime) {
  EXPECT_THAT(run("run slab.toml --model p1 --at 0.5 --csv -").out, HasSubstr("\ninf,0.5,"));
  EXPECT_EQ(run("run two-beam --times steady --model s4 --json -").json()["profiles"][0]["t"],
            "steady");
  const nlohmann::json compared = run("compare slab.toml --models p1,p3 --json -").json();
  EXPECT_EQ(compared["errors"][0]["t"], "steady");
  EXPECT_EQ(compared["rankings"][0]["t"], "steady");
  EXPECT_EQ(compared["rankings"][0]["winner"], "p3");
}

TEST_F(SteadyCommands, ScoreOurOwnFileOrALateOne) {
  ASSERT_EQ(run("run slab.toml --model p1 --csv steady.csv").status, 0);
  EXPECT_EQ(run("score slab.toml steady.csv --model p1 --max-error 1e-4").status, 0);
  ASSERT_EQ(run("run slab.toml --model p1 --times 1,15 --csv late.csv").status, 0);
  const Outcome late = run("score slab.toml late.csv --model p1 --max-error 1e-4");
  EXPECT_EQ(late.status, 0);
  EXPECT_THAT(late.out, HasSubstr("t = 15 is taken for the steady state"));
  ASSERT_EQ(run("run slab.toml --model p1 --times 1 --csv early.csv").status, 0);
  EXPECT_EQ(run("score slab.toml early.csv --model p1 --max-error 1e-4").status, 1);
  expect_refused("score slab.toml steady.csv --times 3", "t = inf is not a time");
}

TEST_F(SteadyCommands, GiveOrders) {
  EXPECT_EQ(
      run("converge slab.toml --model p1 --degree 1 --expect 2 --cells 8,16,32,64,128").status, 0);
  save("exact.toml", R"toml(times = "steady"
    domain.x = [0, 1]
    medium = { sigma_a = "1 + x", sigma_s = 2 }
    exact = { E = "2 + sin(3 * x)", F = "0.4 + 0.2 * cos(2 * x)" })toml");
  EXPECT_EQ(run("mms exact.toml --model m1,pm1,p3,s4 --degree 1").status, 0);
  save("suite.toml",
       "[[check]]\nkind = 'conservation'\ncase = 'two-beam'\nmodel = ['p3', 's8']\ntimes = "
       "'steady'");
  EXPECT_EQ(run("check suite.toml").status, 0);
}

TEST_F(SteadyCommands, RefuseWhatHasNone) {
  expect_refused("mms wave --model m1 --times steady", "has no steady state");
  expect_refused("run slab.toml --model m1 --times 1,steady", "must be the only time");
  expect_refused("converge slab.toml --model m1 --in-time", "no order in time");
  expect_refused("compare su-olson --times steady --reference su-olson", "finite times");
}

}  // namespace
}  // namespace radverify
