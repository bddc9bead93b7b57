// Semi-analytic solutions. Each throws InputError("it needs ...") if it does not hold for the
// problem, and leaves the reference's `info` to the registry.
#pragma once

#include "references/analytic/tails.hpp"
#include "references/reference.hpp"

namespace radverify {

/// Any isotropic pulse in a uniform medium without a material, far from open boundaries. This and
/// the next hold in a whole sphere too.
Reference pulse_solution(const Problem& problem);

/// Any steady source that may switch off, in a cold uniform medium with C_v ~ T^3 or no material,
/// far from open boundaries.
Reference source_solution(const Problem& problem, Equation equation);

/// Isotropic radiation falls on a cold uniform half space with C_v ~ T^3; diffusion.
Reference marshak_solution(const Problem& problem);

/// A thick wave in equilibrium diffusion, in a cold half space whose opacity is a power of T.
Reference similarity_solution(const Problem& problem);

/// Beams in a medium that only absorbs.
Reference beam_solution(const Problem& problem);

/// The steady state of a sphere whose uniform shells absorb and shine, but do not scatter.
Reference shells_solution(const Problem& problem);

/// The problem's medium, if it is uniform and has no material or a linear one. `source_until` is
/// set if there is a source.
UniformMedium uniform_medium(const Problem& problem);

/// The largest E or a T^4 of the initial data, which a solution for a cold start neglects.
double initial_floor(const Problem& problem);

/// Past this share of the solution, what a reference neglects makes it not valid.
inline constexpr double largest_neglect = 1e-4;

/// A bound on the error in each of E, F / c and a T^4.
struct AnalyticError {
  double largest = 0;    ///< anywhere
  double integral = 0;   ///< over the domain, beside `largest` wherever the fields do not vanish
  double in_places = 0;  ///< beside `largest`, in a part so small that `integral` covers it
};

/// The integral of the first component over the volume.
double energy_in(const Panels& fields, Geometry geometry);

/// Appends a profile made of a table of `AnalyticField`s, and its uncertainty.
void add_profile(Reference& reference, const Problem& problem, double time, Panels fields,
                 AnalyticError error);

}  // namespace radverify
