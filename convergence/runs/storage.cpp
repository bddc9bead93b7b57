#include "convergence/runs/storage.hpp"

#include <fmt/format.h>

#include "radverify/errors.hpp"

namespace radverify {

void require_storable(const Problem& problem, int cells, int degree) {
  if (cells == 0) cells = problem.cells;
  const double points = static_cast<double>(problem.times.size()) * cells * (degree + 1);
  if (points <= max_stored_points) return;
  throw InputError(
      fmt::format("{}: {} output times on {} cells of degree {} would keep the fields at {:.3g} "
                  "points, and the "
                  "limit is {:g}; ask for fewer times or cells",
                  problem.name, problem.times.size(), cells, degree, points, max_stored_points));
}

}  // namespace radverify
