// The sN models: one run, on the user's mesh and with equal steps.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "radverify/errors.hpp"
#include "references/ordinates/run.hpp"
#include "solver/common/plain_problem.hpp"

namespace radverify {
namespace {

/// Half a cell at the speed of light, and less where the error in time would otherwise fall more
/// slowly than that in space. Inflow that varies with time lowers the method's order to 3.
double fixed_step(const Problem& problem, int cells, int degree) {
  const auto varies = [](const Boundary& side) {
    return side.type == BoundaryType::exact || !side.energy.constant ||
           !side.reduced_flux.constant || !side.intensity.constant;
  };
  const double order = varies(problem.left) || varies(problem.right) ? 3 : ordinates_time_order;
  const double crossing = (problem.x_right - problem.x_left) / problem.c;
  return std::min(0.5 * crossing, 2 * problem.times.back()) / cells *
         std::pow(4.0 / cells, std::max(0.0, (degree + 1) / order - 1));
}

}  // namespace

Solution solve_ordinates(const Problem& problem, const OrdinatesSettings& settings) {
  const PlainProblem plain(problem);
  const auto require = [](bool holds, const std::string& message) {
    if (!holds) throw InputError(message);
  };
  const int n = settings.ordinates;
  require(n >= 2 && n <= max_ordinates && n % 2 == 0,
          fmt::format("sN needs an even N from 2 to {}, not {}", max_ordinates, n));
  require(settings.degree >= 0 && settings.degree <= max_degree,
          fmt::format("the degree must be from 0 to {}, not {}", max_degree, settings.degree));
  require(settings.step_factor > 0 && settings.step_factor <= 1,
          "the step factor must be in (0, 1]");
  const int cells = settings.cells == 0 ? problem.cells : settings.cells;
  const DataMap map = map_data(plain.problem, plain_map_tolerance, MappedData::varying_in_time);
  const RunPlan plan{
      .mesh = make_mesh(plain.problem, cells),
      .degree = settings.degree,
      .ordinates = n,
      .steady = plain.steady,
      .largest_step = settings.step_factor * fixed_step(plain.problem, cells, settings.degree),
      // A manufactured solution shows by itself whatever its steps miss.
      .map = problem.manufactured ? nullptr : &map,
      .progress = settings.progress};
  require(1.0 * cells * (settings.degree + 1) * n <= max_unknowns,
          fmt::format("s{} on {} cells has more than {:g} unknowns", n, cells, max_unknowns));
  require(
      plain.steady || problem.times.back() <= max_steps * plan.largest_step,
      fmt::format("{}: s{} would take more than {:g} steps; the transport model chooses its own",
                  problem.name, n, max_steps));
  Solution solution = plain.restored(run_ordinates(plain.problem, plan).solution);
  note_largest_reduced_flux(solution, problem.c);
  return solution;
}

}  // namespace radverify
