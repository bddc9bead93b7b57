// The whole study behind `radverify report`. docs/report.md describes it.
#pragma once

#include "convergence/gate/gate.hpp"
#include "convergence/paper/claims.hpp"
#include "convergence/paper/paper_cases.hpp"
#include "convergence/paper/printed_digits.hpp"
#include "convergence/paper/scoreboard.hpp"

namespace radverify {

struct PaperStudySettings {
  double mesh_share = 1;  ///< of the paper's cells, for M1 against PM1
  int harmonics_cells = 200;
  double digits_tolerance = 1e-5;
  ScoreboardSettings scoreboard;
  Selection checks;  ///< of the default suite
};

/// Those of `report`, or of `report --full`.
PaperStudySettings paper_study_settings(bool full);

struct PaperStudy {
  PaperStudySettings settings;
  ClosureCurves closure;
  std::vector<PaperCase> cases;     ///< in the order of PaperCaseName
  std::vector<PaperCase> steady;    ///< in the order of `steady_cases`
  std::vector<Comparison> spheres;  ///< M1 against PM1 on each built-in sphere
  std::vector<HarmonicsCheck> harmonics;
  PrintedDigits digits;
  Scoreboard scoreboard;
  GateResult gate;
  std::vector<Claim> claims;

  [[nodiscard]] bool references_agree() const;
  /// That of the suite, unless the references disagree.
  [[nodiscard]] Verdict verdict() const;
};

/// Throws SolverError if M1 or PM1 fails on one of the paper's cases.
PaperStudy study_paper(const PaperStudySettings& settings, const ShareDone& progress = {});

}  // namespace radverify
