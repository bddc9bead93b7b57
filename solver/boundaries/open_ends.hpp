// The open ends of one run, as its scheme sees them: along x.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "solver/boundaries/open_end.hpp"
#include "solver/system/medium.hpp"
#include "solver/system/moment_system.hpp"

namespace radverify {

class OpenEnds {
 public:
  OpenEnds(const Discretisation& run, const Medium& medium, MomentSystem& system);

  /// False for a reflecting end.
  [[nodiscard]] bool is_open(const End& end) const {
    return run_.boundary(end).type != BoundaryType::reflecting;
  }
  [[nodiscard]] BoundaryFlux flux() const { return flux_; }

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
  FaceState inside_;
  FaceState outside_;
  std::vector<double> values_;  ///< scratch, one for each moment
};

}  // namespace radverify
