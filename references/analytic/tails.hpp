// Green's functions of an infinite uniform medium, integrated from a distance d to infinity.
// A tail is also the field at d from the edge of a half space that holds the source or the pulse.
// Times are lengths here: c t.
#pragma once

#include <limits>
#include <optional>

#include "references/analytic/panels.hpp"

namespace radverify {

/// The components of a tail, and of every table of fields made from one.
enum AnalyticField : int { energy_field, flux_field, pressure_field, emission_field, field_count };

struct UniformMedium {
  double sigma_a = 0;
  double sigma_s = 0;
  /// a T^4 over the material's energy, which is constant for C_v ~ T^3. Absent: no material.
  std::optional<double> emission_per_energy;
  /// A source shines from 0 until then. Absent: there is an isotropic pulse at 0 instead.
  std::optional<double> source_until;

  [[nodiscard]] double sigma_t() const { return sigma_a + sigma_s; }
  /// The rate at which the material gives back what it absorbed.
  [[nodiscard]] double release_rate() const { return sigma_a * emission_per_energy.value_or(0); }
};

/// Of a tail, relative to its largest value.
inline constexpr double tail_tolerance = 1e-11;

/// Transport, as a sum over the number of collisions.
class CollisionSeries {
 public:
  /// The series has about as many terms as this many mean free times.
  static constexpr double longest_time = 300;

  CollisionSeries(const UniformMedium& medium, double last_time);

  /// E, F / c, the pressure and a T^4, for d from 0 to `time`, beyond which they vanish.
  [[nodiscard]] Panels tail(double time) const;

 private:
  [[nodiscard]] Panels source_tail(double time) const;
  void weigh(double flight, double time, std::span<double> weights) const;

  UniformMedium medium_;
  int orders_;
  Panels flights_;
};

/// The diffusion approximation, for a source, out to where the tail is below round-off.
Panels diffusion_tail(const UniformMedium& medium, double time);

/// The diffusion approximation in a half space with isotropic radiation of unit energy density
/// outside and Marshak's boundary condition: the fields at a depth.
void marshak_wave(const UniformMedium& medium, double depth, double time, std::span<double> fields);

}  // namespace radverify
