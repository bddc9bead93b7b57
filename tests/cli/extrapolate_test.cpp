#include <fmt/format.h>

#include <cmath>

#include "tests/cli/program.hpp"

namespace radverify {
namespace {

class Extrapolating : public InFolder {};

TEST_F(Extrapolating, GivesTheLimitOfAPowerLawOnAnyMeshes) {
  const auto value = [](double cells) { return 3 - 5 / (cells * cells); };
  save("q.csv", fmt::format("cells,value\n40,{}\n10,{}\n15,{}\n", value(40), value(10), value(15)));
  const Outcome outcome = run("extrapolate q.csv --json -");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_NEAR(outcome.json()["extrapolation"]["order"], 2, 1e-9);
  EXPECT_NEAR(outcome.json()["extrapolation"]["limit"], 3, 1e-11);
  EXPECT_NEAR(outcome.json()["band"], 1.25 * 5 / 1600, 1e-11);
  EXPECT_TRUE(outcome.json()["verdict"].is_null());
  EXPECT_THAT(outcome.err, HasSubstr("Three values cannot show"));
  EXPECT_EQ(run("extrapolate q.csv --expect 2").status, 0);
  EXPECT_EQ(run("extrapolate q.csv --expect 3").status, 1);
  const Outcome too_fast = run("extrapolate q.csv --expect 1 --json -");
  EXPECT_EQ(too_fast.json()["verdict"], "inconclusive");
  EXPECT_NEAR(too_fast.json()["band"], 3 * (value(40) - value(15)) / (40.0 / 15 - 1), 1e-11);
}

TEST_F(Extrapolating, GivesNoLimitWhereThereIsNone) {
  for (const char* rows :
       {"4,1.1\n2,0.9\n1,1.05\n", "4,1\n2,1.1\n1,1.4\n", "4,1.0010\n2,1.0002\n1,1.0001\n"}) {
    save("q.csv", std::string("h,value\n") + rows);
    const Outcome outcome = run("extrapolate q.csv --json -");
    EXPECT_EQ(outcome.status, 1) << rows;
    EXPECT_TRUE(outcome.json()["extrapolation"]["limit"].is_null()) << rows;
  }
  save("q.csv", "h,value\n2,1\n1,2\n");
  expect_refused("extrapolate q.csv", "three rows");
  save("q.csv", "h,value\n4,1\n2,nan\n1,2\n");
  expect_refused("extrapolate q.csv", "q.csv:3");
}

}  // namespace
}  // namespace radverify
