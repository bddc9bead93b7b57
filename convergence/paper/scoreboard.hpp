// Every closure on every case, on the same mesh and with the same boundary flux.
#pragma once

#include "convergence/studies/compare.hpp"

namespace radverify {

/// The only one that closures of every family share.
inline constexpr BoundaryFlux scoreboard_flux = BoundaryFlux::kinetic;

struct ScoreboardSettings {
  std::vector<std::string> models;
  std::vector<std::string> cases;
  /// Cells squared times crossings of the domain by light, to which the cost of a run is
  /// proportional. No case gets more than its own cells.
  double effort = 4500;
};

/// One model on one case. Errors are relative L1 in E, at the case's last time.
struct BoardEntry {
  std::string model;
  double error = Sample::unknown;
  double uncertainty = Sample::unknown;  ///< from the mesh and the reference
  double cpu_seconds = Sample::unknown;
  std::string failure;

  /// The error says more about the model than about the mesh.
  [[nodiscard]] bool resolved() const { return uncertainty < error; }
};

/// True if the gap exceeds both uncertainties.
bool clearly_better(const BoardEntry& first, const BoardEntry& second);

struct ScoredCase {
  std::string name;
  int cells = 0;
  std::string reference;
  std::vector<BoardEntry> standings;  ///< in the order of the settings' models

  /// Null if the model did not take part.
  [[nodiscard]] const BoardEntry* of(const std::string& model) const;
  /// True if its error is resolved and no other is clearly better.
  [[nodiscard]] bool leads(const BoardEntry& standing) const;
};

struct OverallStanding {
  std::string model;
  int unknowns = 0;  ///< moments at each point
  /// Geometric mean over the cases; NaN if a run failed.
  double error = 0;
  double cpu_seconds = 0;
};

struct Scoreboard {
  std::vector<ScoredCase> cases;
  std::vector<OverallStanding> overall;  ///< from the least error
};

Scoreboard run_scoreboard(const ScoreboardSettings& settings, const ShareDone& progress = {});

}  // namespace radverify
