#include "solver/common/plain_problem.hpp"

#include <fmt/format.h>

#include "solver/common/jumps.hpp"
#include "solver/common/mesh.hpp"
#include "solver/common/steady.hpp"

namespace radverify {

Coefficient scaled(const Coefficient& coefficient, double factor) {
  Coefficient result = coefficient;  // the shape only says where features lie, so it stays
  if (result.constant) *result.constant *= factor;
  result.evaluate = [inner = coefficient.evaluate, factor](std::span<const double> x, double t,
                                                           std::span<const double> temperature,
                                                           std::span<double> values) {
    inner(x, t, temperature, values);
    for (double& value : values) value *= factor;
  };
  return result;
}

Problem with_one_speed_of_light(Problem problem) {
  if (problem.reduced_c == 0) return problem;
  const double share = problem.reduced_c / problem.c;
  for (Coefficient* each : {&problem.source, &problem.initial_flux, &problem.left.intensity,
                            &problem.right.intensity}) {
    *each = scaled(*each, share);
  }
  if (problem.material) problem.material->heat_capacity *= share;
  problem.c = problem.reduced_c;
  problem.reduced_c = 0;
  return problem;
}

PlainProblem::PlainProblem(const Problem& original, bool has_wave_at_rest)
    : given(original), steady(asks_for_steady_state(given)) {
  validate(given);
  problem = with_one_speed_of_light(given);
  if (has_centre(problem)) problem.left.type = BoundaryType::reflecting;
  declare_jumps(problem);
  if (steady) problem = steady_equivalent(problem, has_wave_at_rest);
}

Solution PlainProblem::restored(Solution solution) const {
  if (steady) solution.profiles = {as_steady_state(solution.profiles.back(), given)};
  for (Profile& profile : solution.profiles) profile.geometry = given.geometry;
  if (problem.c == given.c) return solution;
  const double gain = given.c / problem.c;
  for (Profile& profile : solution.profiles) {
    profile.sample = [inner = profile.sample, gain](std::span<const double> x) {
      std::vector<Sample> samples = inner(x);
      for (Sample& sample : samples) sample.flux *= gain;
      return samples;
    };
  }
  EnergyBalance& books = solution.diagnostics.energy;
  for (double* entry :
       {&books.initial, &books.final, &books.inflow, &books.emitted, &books.absorbed}) {
    *entry *= gain;
  }
  solution.diagnostics.notes.push_back(fmt::format(
      "Light moves at {:.3g} c here, in models and references alike, so the reduction's own error "
      "is not seen. What is conserved is e + {:.3g} E.",
      1 / gain, gain));
  return solution;
}

}  // namespace radverify
