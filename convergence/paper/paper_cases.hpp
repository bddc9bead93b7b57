// M1 against PM1 on the cases of Frank, Hauck and Olbrant, and the curves of their figures.
#pragma once

#include <array>

#include "convergence/studies/compare.hpp"

namespace radverify {

struct Curve {
  std::string label;
  std::vector<double> y;
};

/// Curves over the same points.
struct Curves {
  std::vector<double> x;
  std::vector<Curve> all;
};

/// Against the reduced flux, for c = 1.
struct ClosureCurves {
  Curves convection;
  Curves diffusion;
  Curves speeds;  ///< both eigenvalues of the convective flux, at sigma_s / sigma_t = 1 / 3
  double fastest_wave =
      0;  ///< of PM1, over all f and scattering ratios, without emission or source
};

ClosureCurves closure_curves();

enum PaperCaseName : std::size_t {
  two_beam_case,
  source_beam_case,
  gaussian_case,
  su_olson_case,
  marshak_case,
  isotropic_marshak_case
};
inline constexpr std::array paper_case_names{"two-beam",        "source-beam", "gaussian",
                                             "su-olson-smooth", "marshak",     "marshak-isotropic"};

/// One time, where something happens. Transport is the first curve, but for `error`.
struct CaseSnapshot {
  double time = 0;
  Curves energy;  ///< E / a
  Curves temperature;
  Curves error;      ///< in E, over the largest E
  Curves eddington;  ///< NaN where E is too faint to define it
};

struct PaperCase {
  std::string description;
  Comparison comparison;  ///< its runs are m1 and pm1
  Curves medium;          ///< at the start
  std::vector<CaseSnapshot> snapshots;
  Curves control;  ///< PM1's delta at each time

  [[nodiscard]] const Profile& reference(std::size_t time) const {
    return comparison.reference.solution.profiles.at(time);
  }
  [[nodiscard]] const Profile& m1(std::size_t time) const {
    return comparison.runs.at(0).solution.profiles.at(time);
  }
  [[nodiscard]] const Profile& pm1(std::size_t time) const {
    return comparison.runs.at(1).solution.profiles.at(time);
  }
  [[nodiscard]] const FieldError& error(const std::string& model, std::size_t time) const {
    return *comparison.error(model, comparison.problem.times.at(time));
  }
  /// In E.
  [[nodiscard]] Ranking outcome(std::size_t time) const {
    return comparison.ranking({"m1", "pm1"}, comparison.problem.times.at(time));
  }
  [[nodiscard]] std::size_t last() const { return comparison.problem.times.size() - 1; }
};

PaperCase study_paper_case(PaperCaseName name, double mesh_share, const ShareDone& progress = {});

/// The paper calls these two steady at their last times.
inline constexpr std::array steady_cases{two_beam_case, source_beam_case};

/// The same as `study_paper_case`, with the steady state for the only time.
PaperCase study_steady_case(PaperCaseName name, double mesh_share, const ShareDone& progress = {});

/// Relative L1, in E, at the last time: of transport, M1 and PM1.
std::array<double, 3> distances_from_steady(const PaperCase& timed, const PaperCase& steady);

/// P99 with linear elements against the reference, with which it shares no code.
struct HarmonicsCheck {
  static constexpr double bound = 5e-3;

  std::string name;
  int cells = 0;
  double energy_gap = Sample::unknown;  ///< relative L1
  double temperature_gap = Sample::unknown;
  CaseSnapshot snapshot;

  [[nodiscard]] bool agrees() const { return energy_gap <= bound && temperature_gap <= bound; }
};

HarmonicsCheck check_by_harmonics(const std::string& name, int cells,
                                  const ShareDone& progress = {});

/// The centres of `count` equal intervals.
std::vector<double> evenly_spaced(double left, double right, int count);

}  // namespace radverify
