// A problem that is the same at every x is an ordinary differential equation, and the same one for
// transport and for every closure.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "radverify/problem.hpp"
#include "radverify/solution.hpp"

namespace radverify {

/// What keeps the solution from being uniform, such as "initial.E varies with x"; empty if nothing.
std::string why_not_uniform(const Problem& problem);

struct UniformSolution {
  std::vector<Sample> values;
  std::vector<Sample> uncertainty;  ///< in the units of the values
};

/// At times that do not decrease. Throws SolverError if the data do not allow it.
UniformSolution solve_uniform(const Problem& problem, std::span<const double> times);

}  // namespace radverify
