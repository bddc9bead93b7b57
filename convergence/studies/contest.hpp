// Which of several errors is the least, as far as their uncertainties tell.
#pragma once

#include <span>
#include <string>
#include <vector>

#include <cmath>
#include "convergence/errors/field_error.hpp"

namespace radverify {

enum class Decision {
  winner,
  agree,                ///< the errors are known to be all but the same
  depends_on_boundary,  ///< boundary fluxes lead to different decisions
  cannot_tell,
};

inline std::vector<std::string> names_of(Decision) {
  return {"winner", "agree", "depends-on-boundary", "cannot-tell"};
}

/// Two models' relative L1 errors in one field at one time.
struct Contest {
  double time = 0;
  Field field = Field::energy;
  std::string better;
  std::string worse;
  double better_error = 0;
  double worse_error = 0;
  /// Both models' mesh errors, and the reference's uncertainty once for each. NaN if not known.
  double margin = 0;
  /// The reference's part of `margin`, which no finer mesh removes.
  double least_margin = 0;
  /// That both had; `automatic` where each had its own.
  BoundaryFlux flux = BoundaryFlux::automatic;
  /// A bound on the distance between the two converged solutions, and so on their gap.
  double apart = Sample::unknown;

  /// The most by which the converged errors differ.
  [[nodiscard]] double largest_gap() const { return std::fmin(gap() + margin, apart); }
  [[nodiscard]] double gap() const { return worse_error - better_error; }
  /// The gap is larger than the uncertainties can explain.
  [[nodiscard]] bool decided() const { return gap() > margin; }
  /// Never `depends_on_boundary`.
  [[nodiscard]] Decision decision() const;
};

Contest contest(const FieldError& first, const FieldError& second);

/// The least of two errors or more, against the rival that it beats least clearly.
Contest closest_contest(std::vector<FieldError> errors);

struct Ranking {
  Decision decision = Decision::cannot_tell;
  Contest contest;               ///< the least clear of those that the decision rests on
  std::vector<Contest> by_flux;  ///< like for like; empty where no open end matters

  [[nodiscard]] bool decided() const { return decision == Decision::winner; }
};

/// A decision holds only if it is that of each of these contests, of which there is one at least.
Ranking rank(std::span<const Contest> contests);

}  // namespace radverify
