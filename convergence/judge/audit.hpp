// Verifies the judge: that references are as near the truth as they say, and that norms and
// verdicts give what mathematics does.
#pragma once

#include <string>
#include <vector>

#include "references/reference.hpp"

namespace radverify {

/// One reference on one known problem.
struct Audit {
  unsigned seed = 0;
  std::string reference;
  double error = 0;   ///< relative, in E, in the norm where the stated one has least to spare
  double stated = 0;  ///< with the uncertainty of the known answer
  bool tolerance_met = false;
  std::string toml;

  [[nodiscard]] bool holds() const { return error <= stated; }
};

/// `transport`, and each semi-analytic reference that holds, on `count` problems of a family.
std::vector<Audit> audit_references(const std::string& family, unsigned first_seed, int count,
                                    const ShareDone& progress = {});

struct Identity {
  std::string name;
  double value = 0;
  double expected = 0;
  double tolerance = 0;  ///< absolute
};

/// Norms, averages, estimates and verdicts of functions and series for which they are known.
std::vector<Identity> measure_identities();

}  // namespace radverify
