// One model with one boundary flux in a comparison: its runs, and how much of its error is the
// mesh.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "convergence/errors/field_error.hpp"
#include "convergence/runs/models.hpp"

namespace radverify {

/// A run that is still to be made.
struct PlannedRun {
  double cost = 0;  ///< a guess
  std::function<void(const ShareDone&)> make;
};

struct EntrantErrors {
  std::vector<FieldError> errors;  ///< by time, then field
  bool converging = true;          ///< the differences in E shrink with the mesh, at every time
  std::vector<std::string> notes;
};

class Entrant {
 public:
  Entrant(Model model, Problem problem, const RunSettings& settings, bool estimates_mesh_error);

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] BoundaryFlux flux() const { return flux_; }

  /// The fewest cells that the errors on `cells` need a run on.
  [[nodiscard]] int coarsest(int cells) const;
  /// Adds the run on `cells`, unless it has been planned. The entrant must outlive the plan.
  void plan_run(int cells, std::vector<PlannedRun>& plan);
  /// Adds all that the errors on `cells` need.
  void plan_errors(int cells, std::vector<PlannedRun>& plan);

  /// Null if the solver failed; then `failure` says why.
  [[nodiscard]] const Run* run(int cells) const;
  [[nodiscard]] const std::string& failure(int cells) const { return attempt(cells).failure; }

  /// None if the solver failed.
  [[nodiscard]] EntrantErrors errors(int cells, const Reference& reference) const;

  /// Sets `apart` in the errors of E, which are this entrant's. Two models that the mesh gets wrong
  /// alike can so be known to agree long before either has converged.
  void measure_distance(const Entrant& other, int cells, std::vector<FieldError>& errors) const;

 private:
  struct Attempt {
    std::optional<Run> run;
    std::string failure;
  };
  /// A run that sees data which the mesh misses.
  struct SeeingAttempt : Attempt {
    Problem problem;
    std::string missed;
  };

  /// Transport chooses its own mesh, so it has one run for any.
  [[nodiscard]] int key(int cells) const { return model_.is_transport() ? 0 : cells; }
  [[nodiscard]] const Attempt& attempt(int cells) const { return runs_.at(key(cells)); }
  [[nodiscard]] PlannedRun planned(const Problem& problem, int cells, Attempt& attempt) const;
  [[nodiscard]] std::string why_no_estimate(int cells) const;

  Model model_;
  Problem problem_;
  RunSettings settings_;
  BoundaryFlux flux_;
  bool estimates_;
  std::map<int, Attempt> runs_;  ///< by cells
  std::map<int, SeeingAttempt> seeing_;
};

}  // namespace radverify
