// Every solver takes problems with one speed of light, declared jumps and finite times. This makes
// such a problem of any other, and turns its solution back.
#pragma once

#include "radverify/problem.hpp"
#include "radverify/solution.hpp"

namespace radverify {

class PlainProblem {
 public:
  /// Throws InputError for a problem that makes no sense, or asks for a steady state it lacks.
  explicit PlainProblem(const Problem& original, bool has_wave_at_rest = false);

  const Problem& given;
  /// If `steady`, its data do not vary with time, and it is to be solved for their steady state.
  Problem problem;
  const bool steady;

  [[nodiscard]] Solution restored(Solution solution) const;
};

/// With c^ for c, the equations of a reduced speed of light are the plain ones once C_v, S, F and
/// psi are multiplied by c^ / c. E and T stay as they are.
Problem with_one_speed_of_light(Problem problem);

/// `factor` times the coefficient.
Coefficient scaled(const Coefficient& coefficient, double factor);

}  // namespace radverify
