#include "convergence/judge/audit.hpp"

#include <gtest/gtest.h>

#include <utility>

namespace radverify {
namespace {

// Each needs one term of the estimate: for smeared pulses, changes that cancel, or no digit at all.
TEST(Audit, HoldsWhereTwoRunsShareABlindness) {
  for (const auto& [family, seed] :
       {std::pair("rising-opacity", 1002), std::pair("rising-opacity", 1059),
        std::pair("rising-opacity", 1123), std::pair("ripple", 1028), std::pair("half-space", 1105),
        std::pair("glowing-layer", 2051)}) {
    const std::vector<Audit> audits = audit_references(family, seed, 1);
    ASSERT_FALSE(audits.empty());
    for (const Audit& audit : audits) EXPECT_LE(audit.error, audit.stated) << audit.toml;
  }
}

}  // namespace
}  // namespace radverify
