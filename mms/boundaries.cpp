// What a moment model makes of an inflow is a choice of the scheme, so only periodic and
// reflecting ends, and the inflows of kinetic models, are held against the solution here.
#include <fmt/format.h>

#include <cmath>

#include "mms/sampled_solution.hpp"
#include "radverify/errors.hpp"
#include "solver/common/mesh.hpp"

namespace radverify {
namespace {

class BoundaryFit {
 public:
  BoundaryFit(const ExactEquations& equations, const SampledSolution& sampled)
      : equations_(equations),
        problem_(equations.solution.problem),
        sampled_(sampled),
        grid_(problem_, static_cast<int>(sampled.grid.rows().size()), 2),
        tolerance_(1e-9 * sampled.grid.size_of(equations.moments[0])) {}

  void check() const {
    if (!equations_.closure) {
      for (const double mu : equations_.ordinates.points) check_direction(mu);
      for (const double mu : {-0.7, 0.2, 0.9}) {
        check_centre(
            substitute(derivative(equations_.distribution, Variable::mu), Variable::mu, mu),
            "dpsi/dmu");
      }
      return;
    }
    const int order = equations_.order();
    for (int l = 0; l <= order; ++l) {
      const std::string name = l == 0 ? "E" : l == 1 ? "F/c" : fmt::format("moment {}", l);
      check_symmetry(grid_.values(equations_.moments[l]), l % 2 == 1, name);
      if (l > 0) check_centre(equations_.moments[l], name);
    }
    std::vector<double> flux;
    const std::size_t size = sampled_.grid.row_size();
    for (std::size_t start = 0; start < sampled_.fluxes.size(); start += size) {
      flux.push_back(sampled_.fluxes[start].total.value);
      flux.push_back(sampled_.fluxes[start + size - 1].total.value);
    }
    check_symmetry(flux, order % 2 == 0, fmt::format("the flux of {}", equations_.model));
  }

 private:
  /// Values on `grid_` alternate between the left and the right end.
  [[nodiscard]] const Boundary& boundary_at(std::size_t index) const {
    return index % 2 == 0 ? problem_.left : problem_.right;
  }

  void require_equal(double value, double expected, std::size_t index,
                     std::string_view name) const {
    if (std::abs(value - expected) <= tolerance_) return;
    if (has_centre(problem_) && index % 2 == 0) {
      throw InputError(
          fmt::format("{}: {} is {:.10g} at {}, but the centre of a sphere needs {:.10g}",
                      equations_.origin(), name, value, grid_.place(index), expected));
    }
    const bool periodic = boundary_at(index).type == BoundaryType::periodic;
    throw InputError(fmt::format(
        "{}: the solution does not fit boundary.{}: {} is {:.10g} at {}, but {} {:.10g}; change "
        "the "
        "solution, or leave the boundary's type out",
        equations_.origin(), index % 2 == 0 ? "left" : "right", name, value, grid_.place(index),
        periodic ? "at the other periodic end it is" : "the boundary needs", expected));
  }

  /// A centre has no direction, so the radiation there is isotropic.
  void check_centre(const Expression& formula, std::string_view name) const {
    const std::vector<double> values =
        has_centre(problem_) ? grid_.values(formula) : std::vector<double>();
    for (std::size_t i = 0; i < values.size(); i += 2) require_equal(values[i], 0, i, name);
  }

  void check_symmetry(const std::vector<double>& values, bool is_odd, std::string_view name) const {
    for (std::size_t i = 0; i < values.size(); ++i) {
      const BoundaryType type = boundary_at(i).type;
      if (type == BoundaryType::periodic) require_equal(values[i], values[i ^ 1], i, name);
      if (type == BoundaryType::reflecting && is_odd) require_equal(values[i], 0, i, name);
    }
  }

  void check_direction(double mu) const {
    const auto along = [&](double direction) {
      return grid_.values(substitute(equations_.distribution, Variable::mu, direction));
    };
    const std::vector<double> values = along(mu);
    const std::vector<double> mirrored = along(-mu);
    const std::string name = fmt::format("psi/c along mu = {:.3g}", mu);
    for (std::size_t i = mu > 0 ? 0 : 1; i < values.size(); i += 2) {
      const Boundary& boundary = boundary_at(i);
      const double x = grid_.rows()[i / 2].x[i % 2];
      const double t = grid_.rows()[i / 2].t;
      const double energy = boundary.energy(x, t);
      using enum BoundaryType;
      if (boundary.type == beam && energy > 0) {
        throw InputError(equations_.origin() + ": no formula for psi holds the delta of a beam");
      }
      if (boundary.type == BoundaryType::prescribed_energy) continue;  // the solver refuses it
      // Vacuum, isotropic and moments boundaries: E or f is 0 where the type has none.
      const double expected = boundary.type == exact       ? values[i]
                              : boundary.type == any_shape ? boundary.intensity(mu, t) / problem_.c
                              : boundary.type == periodic  ? values[i ^ 1]
                              : boundary.type == reflecting
                                  ? mirrored[i]
                                  : energy * m1_distribution(boundary.reduced_flux(x, t), mu);
      require_equal(values[i], expected, i, name);
    }
  }

  const ExactEquations& equations_;
  const Problem& problem_;
  const SampledSolution& sampled_;
  SampleGrid grid_;
  double tolerance_;
};

}  // namespace

void require_fitting_boundaries(const ExactEquations& equations, const SampledSolution& sampled) {
  BoundaryFit(equations, sampled).check();
}

}  // namespace radverify
