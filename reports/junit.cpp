// JUnit XML, as CI servers read it. An inconclusive verdict is a failure there, never a skip.
#include <fmt/format.h>

#include "reports/results.hpp"

namespace radverify {
namespace {

std::string test_case(const std::string& suite, const CheckResult& check) {
  const std::string start =
      fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.3f}">)", escape_markup(suite),
                  escape_markup(check.name), check.seconds);
  const std::string reason = escape_markup(check.reason);
  if (passed(check.verdict))
    return fmt::format("{}<system-out>{}</system-out></testcase>\n", start, reason);
  return fmt::format("{0}<{1} type=\"{2}\" message=\"{3}\">{4}</{1}></testcase>\n", start,
                     check.breakdown == Breakdown::none ? "failure" : "error",
                     name_of(check.verdict), reason.substr(0, reason.find('\n')), reason);
}

std::string test_suite(const std::string& name, const std::vector<CheckResult>& checks) {
  std::string cases;
  int failures = 0;
  int errors = 0;
  double seconds = 0;
  for (const CheckResult& check : checks) {
    cases += test_case(name, check);
    if (!passed(check.verdict)) ++(check.breakdown == Breakdown::none ? failures : errors);
    seconds += check.seconds;
  }
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite name=\"{1}\" "
      "{0}>\n"
      "{2}  </testsuite>\n</testsuites>\n",
      fmt::format(R"(tests="{}" failures="{}" errors="{}" time="{:.3f}")", checks.size(), failures,
                  errors, seconds),
      escape_markup(name), cases);
}

void add_cases(std::vector<CheckResult>& checks, const Refinement& refinement) {
  for (const Study& study : refinement.studies) {
    checks.push_back({.name = refinement.label() + ": " + study.label(),
                      .verdict = study.orders.verdict,
                      .reason = study.orders.reason});
  }
}

}  // namespace

std::string to_junit(const Refinements& refinements) {
  std::vector<CheckResult> checks;
  for (const Refinement& refinement : refinements.all) add_cases(checks, refinement);
  return test_suite("orders", checks);
}

std::string to_junit(const Score& scored) {
  std::vector<CheckResult> checks;
  if (scored.refinement) add_cases(checks, *scored.refinement);
  if (scored.bound) {
    checks.push_back({.name = scored.problem.name + ": error bound",
                      .verdict = scored.bound->verdict,
                      .reason = scored.bound->reason});
  }
  return test_suite("score", checks);
}

std::string to_junit(const GateResult& gate) {
  return test_suite(gate.suite, gate.checks);
}

std::string to_junit(const Failure& failure) {
  return test_suite(
      "radverify",
      {{.name = "radverify", .breakdown = Breakdown::input, .reason = failure.message}});
}

}  // namespace radverify
