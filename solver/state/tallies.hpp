// What a run counts for its diagnostics.
#pragma once

namespace radverify {

struct Discretisation;

/// How often something happened, out of how many chances.
struct Tally {
  double events = 0;
  double chances = 0;

  void add(double happened, double out_of) {
    events += happened;
    chances += out_of;
  }
  [[nodiscard]] double share() const { return chances > 0 ? events / chances : 0; }
};

struct Tallies {
  Tally slope_limited;
  Tally realizability_limited;
  Tally temperature_limited;
  Tally means_repaired;
  Tally controlled;
  Tally regularised;
  double largest_reduced_flux = 0;
};

// Both pass over points whose energy density is negligible. `scratch` is as long as `energy`.

/// Counts the nodes at which `delta` is below 1.
void tally_control(Discretisation& run, const double* delta, const double* energy, double* scratch);

/// Keeps the largest |flux| / energy of `size` points.
void tally_reduced_flux(Discretisation& run, const double* energy, const double* flux, int size,
                        double* scratch);

}  // namespace radverify
