// The usual causes of a failed score. Each is tested on the data, and none changes a verdict.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "convergence/errors/residual.hpp"

namespace radverify {

/// The first and second derivatives in t of a residual's truth.
struct TruthRates {
  std::vector<double> first;
  std::vector<double> second;
};

/// What a suspect is tested on: one field of the finest run, at the time of its worst error.
struct Inquiry {
  const Problem& problem;
  Residual residual;
  double time = 0;
  const TimeSlice* slice = nullptr;  ///< null for a history
  const Profile* truth = nullptr;    ///< null for a history, and where the reference is a table
  /// May solve the reference again. Empty where it cannot be had.
  std::function<std::optional<TruthRates>()> rates;
};

struct Suspicion {
  std::string suspect;  ///< a word for programs, such as "factor"
  std::string text;     ///< a clause, such as "F has the wrong sign"
  double share = 0;     ///< of the L1 error, that it explains
};

/// A suspect is named, and an error said to sit in a place, from this share of the error on.
inline constexpr double most_of_the_error = 0.8;

/// Those that explain most of the error, the best first.
std::vector<Suspicion> test_suspects(const Inquiry& inquiry);

}  // namespace radverify
