#include "expression/certain_steps.hpp"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

namespace radverify {

CertainSteps::CertainSteps(const Tape& tape, bool lazy) : tape_(tape) {
  for (int step = 0; lazy && step < std::ssize(tape.steps); ++step) {
    const auto& [expression, operands] = tape.steps[step];
    if (expression.operation() != Operation::where) continue;
    std::vector<int> needed{operands[0]};
    std::ranges::set_intersection(of(operands[1]), of(operands[2]), std::back_inserter(needed));
    before_branching_[step] = std::move(needed);
  }
}

std::vector<int> CertainSteps::of(int goal) const {
  std::set<int> found{goal};
  for (std::vector<int> open{goal}; !open.empty();) {
    const int step = open.back();
    open.pop_back();
    const auto branching = before_branching_.find(step);
    const bool branches = branching != before_branching_.end();
    for (const int next : branches ? branching->second : tape_.steps[step].operands) {
      if (found.insert(next).second) open.push_back(next);
    }
  }
  return {found.begin(), found.end()};
}

}  // namespace radverify
