// One model's solutions of a rough problem, each mesh solved once.
#pragma once

#include <array>
#include <map>
#include <utility>

#include "convergence/errors/field_error.hpp"
#include "convergence/errors/mesh_ladder.hpp"
#include "convergence/errors/norms.hpp"
#include "input/case.hpp"
#include "tests/rough/problems.hpp"

namespace radverify {

class RoughSolutions {
 public:
  RoughSolutions(const RoughProblem& rough, const char* model)
      : problem_(parse_case(rough.toml, "rough").problem), flux_(rough.flux), model_(model) {}

  using Mesh = std::pair<int, int>;  ///< degree and cells

  /// Relative L1.
  double distance(Mesh first, Mesh second, Field field = Field::energy) {
    return differences(at(first), at(second))
        .at(static_cast<std::size_t>(field))
        .relative(Norm::l1);
  }

  /// From a quarter of the cells to a half, and from there to all.
  std::array<double, 2> steps(int degree, int cells) {
    return {distance({degree, cells / 4}, {degree, cells / 2}),
            distance({degree, cells / 2}, {degree, cells})};
  }

  double mesh_part(int degree, int cells, Field field) {
    const Uncertainty all = mesh_uncertainty(at({degree, cells / 4}), at({degree, cells / 2}),
                                             at({degree, cells}), problem_.c);
    return uncertainty_of(all, field).relative_l1;
  }

 private:
  const Profile& at(Mesh mesh) {
    if (!profiles_.contains(mesh)) {
      const Settings settings{.cells = mesh.second, .degree = mesh.first, .boundary_flux = flux_};
      profiles_[mesh] = solve(problem_, model_, settings).profiles.back();
    }
    return profiles_[mesh];
  }

  Problem problem_;
  BoundaryFlux flux_;
  const char* model_;
  std::map<Mesh, Profile> profiles_;
};

}  // namespace radverify
