// An exact solution looked at on a grid over its domain and times.
#pragma once

#include <string>
#include <vector>

#include "mms/equations.hpp"
#include "mms/sample_grid.hpp"

namespace radverify {

struct SampledSolution {
  SampleGrid grid;
  std::vector<LastFlux<Dual>> fluxes;  ///< at each point; empty for a kinetic model
};

/// Throws InputError, with the place, unless the model can have this solution.
SampledSolution sample_solution(const ExactEquations& equations);

/// Throws InputError if the solution jumps, or does not fit a boundary whose meaning is the same
/// for every scheme.
void require_continuous(const ExactEquations& equations, const SampleGrid& grid);
void require_fitting_boundaries(const ExactEquations& equations, const SampledSolution& sampled);

/// See ManufacturedProblem::unexercised.
std::vector<std::string> unexercised_terms(const ExactEquations& equations,
                                           const SampledSolution& sampled);

}  // namespace radverify
