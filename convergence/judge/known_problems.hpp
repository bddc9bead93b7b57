// Seeded transport problems whose answers are known by other means than the references use: closed
// forms, and quadratures of them. Each is the TOML that a user would write, in random units, and
// declares none of its breaks or switch times.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "references/reference.hpp"

namespace radverify {

struct KnownProblem {
  std::string toml;
  /// E at the case's one time.
  std::function<double(double x)> energy;
  /// Where E jumps or bends.
  std::vector<double> edges;
  /// If there are any, E is known at these points alone.
  std::vector<double> only_at;
  /// Of `energy`, relative to its largest value at the points in question, or else anywhere.
  double uncertainty = 1e-11;
  bool uncertain_everywhere = false;
  /// What to ask of `transport`.
  TransportSettings settings;
};

std::vector<std::string> known_families();

/// Throws InputError if there is no such family.
KnownProblem known_problem(const std::string& family, unsigned seed);

/// Chandrasekhar's function for isotropic scattering.
double h_function(double albedo, double mu);

}  // namespace radverify
