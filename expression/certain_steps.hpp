// The steps of a tape that a value needs whichever way its conditions go.
#pragma once

#include <map>
#include <vector>

#include "expression/expression.hpp"

namespace radverify {

class CertainSteps {
 public:
  /// Unless `lazy`, both branches of a condition count as needed.
  CertainSteps(const Tape& tape, bool lazy);

  /// In the tape's order, and so with `goal` last.
  [[nodiscard]] std::vector<int> of(int goal) const;

 private:
  const Tape& tape_;
  /// For each `where`: its condition, and what both its branches need.
  std::map<int, std::vector<int>> before_branching_;
};

}  // namespace radverify
