// The open ends of one run, as its scheme sees them: along x.
//
// For PM1 the edge of a void is one too. The correction ends there, and the void's M1 is the
// outside of a `riemann` flux. A plain face would admit an expansion shock.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solver/boundaries/open_end.hpp"
#include "solver/system/medium.hpp"
#include "solver/system/moment_system.hpp"

namespace radverify {

class OpenEnds {
 public:
  OpenEnds(const Discretisation& run, const Medium& medium, MomentSystem& system);

  /// Those with a flux of their own, as of the medium's last update. The edge of a void has its
  /// cell in the medium. A periodic mesh's two outer faces are face 0.
  std::span<const End> all();
  [[nodiscard]] bool is_ghost(const End& end) const {
    return flux_ == BoundaryFlux::ghost && run_.grid.is_boundary(end) &&
           run_.boundary(end).type != BoundaryType::prescribed_energy;
  }

  /// Sets the system's faces at an open end, without the correction, and returns the condition on
  /// that. The last flux of `inside` lacks its correction too. `solved` is z^, if an implicit step
  /// has found it.
  EndCondition write(const End& end, const FaceState& inside, double t,
                     std::optional<double> solved = std::nullopt);

  /// The condition at a new time, if it follows from the lower moments of `state`.
  std::optional<EndCondition> condition(const End& end, const Rows& state, double t);

 private:
  OpenEnd& at(const End& end);
  const FaceState& outside(const End& end, double t);
  [[nodiscard]] EndCondition along_x(const End& end, EndCondition inward) const;

  const Discretisation& run_;
  const Medium& medium_;
  MomentSystem& system_;
  BoundaryFlux flux_;
  /// By side, then unperturbed and perturbed. Each is made when it is first needed.
  std::array<std::array<std::unique_ptr<OpenEnd>, 2>, 2> ends_;
  std::unique_ptr<OpenEnd> void_edge_;
  std::vector<End> all_;
  std::optional<int> medium_version_;  ///< that `all_` was found for
  FaceState inside_;
  FaceState outside_;
  std::vector<double> values_;  ///< scratch, one for each moment
};

}  // namespace radverify
