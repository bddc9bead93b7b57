// Uses every name that radverify::radverify adds to the solver's.
#include <radverify/gtest.hpp>
#include <radverify/orders.hpp>
#include <radverify/program.hpp>
#include <sstream>

namespace rv = radverify;

static_assert(static_cast<int>(rv::Verdict::inconclusive) == 3);
static_assert(static_cast<int>(rv::Behaviour::unsettled) == 6);

TEST(Released, JudgesOrders) {
  const std::vector<rv::Level> levels{{0.1, 4e-2, 10}, {0.05, 1e-2, 20}, {0.025, 2.5e-3, 40}};
  EXPECT_TRUE(rv::converges_at_order(levels, 2));
  EXPECT_FALSE(rv::converges(levels, rv::OrderCriteria{3, 0.2, 1e-12}));
  const rv::Orders orders = rv::judge_orders(levels);
  EXPECT_TRUE(rv::passed(orders.verdict)) << orders.reason;
  EXPECT_EQ(rv::name_of(orders.verdict), "pass");
  EXPECT_EQ(orders.behaviour, rv::Behaviour::asymptotic);
  EXPECT_EQ(rv::name_of(orders.behaviour), "asymptotic");
  EXPECT_EQ(orders.levels.back().cells, 40);
  for (const double order : {orders.observed, orders.least_squares, orders.pairwise.at(1)}) {
    EXPECT_NEAR(order, 2, 1e-12);
  }
  EXPECT_NEAR(orders.uncertainty + orders.standard_error, 0, 1e-7);
}

TEST(Released, RunsTheProgram) {
  std::ostringstream out;
  EXPECT_EQ(rv::run_program({"show", "two-beam"}, out, out), 0);
  EXPECT_NE(out.str().find("[domain]"), std::string::npos);
  const char* arguments[] = {"radverify", "no-such-command"};
  EXPECT_EQ(rv::run_program(2, arguments), 2);
}
