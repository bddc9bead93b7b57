// A grey slab problem, in the user's units:
//
//   (1/c) dpsi/dt + mu dpsi/dx = -sigma_t psi + (c sigma_s E + c sigma_a a T^4 + S) / 2,
//   de/dt = c sigma_a (E - a T^4),   with  c E = integral of psi over mu in [-1, 1].
//
// "Moment l" is (1/c) times the integral of P_l(mu) psi: moment 0 is E, moment 1 is F/c.
#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "radverify/geometry.hpp"

namespace radverify {

class FormulaShape;

/// A function of x, t and the temperature, evaluated at many points at once.
/// Its callables may be called from several threads. Make one from a number or with an `of_`
/// function, which keep the members consistent.
struct Coefficient {
  /// `temperature` may be empty unless `varies_with_temperature`.
  using Batch = std::function<void(std::span<const double> x, double t,
                                   std::span<const double> temperature, std::span<double> values)>;

  Coefficient(double value = 0);
  /// A function of x alone.
  static Coefficient of_x(std::function<double(double x)> function);
  /// A function of x and t.
  static Coefficient of_x_and_t(std::function<double(double x, double t)> function);

  /// A function of x, t and the temperature, for an opacity.
  static Coefficient of_temperature(
      std::function<double(double x, double t, double temperature)> function);

  double operator()(double x, double t = 0, double temperature = 0) const;

  Batch evaluate;
  /// The value, where it is known to be the same everywhere and always.
  std::optional<double> constant;
  bool varies_with_temperature = false;
  /// True only if the function is the same at both times, so that a solver can keep its values.
  std::function<bool(double t1, double t2)> same_at;
  /// Where it was written, for messages: "case.toml:12: medium.sigma_a".
  std::string origin;
  /// Set for a formula of a case file, whose jumps and narrow features can then be found. Those of
  /// any other function must be declared.
  std::shared_ptr<const FormulaShape> shape;
};

/// C_v = heat_capacity * T^exponent.
struct Material {
  double heat_capacity = 1;
  double exponent = 0;

  /// e(T), the integral of C_v from 0.
  [[nodiscard]] double energy(double temperature) const;
  /// The inverse of `energy`; 0 for a negative argument.
  [[nodiscard]] double temperature(double energy) const;
};

enum class BoundaryType {
  vacuum,
  reflecting,
  periodic,
  isotropic,          ///< isotropic radiation of energy density E lies outside
  beam,               ///< a delta at normal incidence, of incoming flux c E
  moments,            ///< the M1 distribution with energy density E and reduced flux f lies outside
  exact,              ///< the manufactured solution lies outside
  any_shape,          ///< radiation with the intensity psi lies outside
  prescribed_energy,  ///< E itself: for diffusion and unperturbed two-moment closures
};

struct Boundary {
  BoundaryType type = BoundaryType::vacuum;
  Coefficient energy;        ///< E, a function of t
  Coefficient reduced_flux;  ///< f = F / (c E), signed along x, a function of t
  /// psi, a function of mu (in the place of x) and t. Directions that enter must have a finite
  /// psi >= 0. Those that leave count only towards the outside's moments, and as 0 if they do not.
  Coefficient intensity;
};

/// An exact solution and the forcing that makes it one, for one model. It replaces the initial
/// data. Forcing is added to the right-hand sides only: it is no part of the source S.
struct Manufactured {
  /// Moments 0..N of a moment model.
  std::vector<Coefficient> moments;
  /// The flux of moment N over c, corrections included: the pressure for N = 1.
  Coefficient last_flux;
  /// Added to d(moment l)/dt, for l = 0..N.
  std::vector<Coefficient> moment_forcing;

  /// For discrete ordinates: psi / c along mu, and what is added to d(psi / c)/dt.
  std::function<Coefficient(double mu)> intensity;
  std::function<Coefficient(double mu)> intensity_forcing;

  Coefficient temperature;
  /// Added to de/dt.
  Coefficient material_forcing;
};

/// As a problem's only time, this asks for its steady state.
inline constexpr double steady_time = std::numeric_limits<double>::infinity();

struct Problem {
  std::string name;
  std::vector<double> times;         ///< output times, increasing; the run starts at 0
  std::vector<double> switch_times;  ///< data jump at these times; steps land on them

  double c = 1;
  double a = 1;

  double x_left = 0;
  double x_right = 1;
  int cells = 100;
  std::vector<double> breaks;  ///< data jump here; cell edges land on them
  /// In [0, 1): between breaks, cell widths vary as 1 + stretch cos(2 pi s), s from 0 to 1.
  double stretch = 0;

  Coefficient sigma_a;
  Coefficient sigma_s;
  Coefficient source;
  /// Without it there is no emission and no temperature.
  std::optional<Material> material;

  /// The initial radiation is the M1 distribution with this energy density and flux.
  Coefficient initial_energy;
  Coefficient initial_flux;
  Coefficient initial_temperature;

  Boundary left;
  Boundary right;

  std::optional<Manufactured> manufactured;

  /// A reduced speed of light, which replaces c in front of dpsi/dt alone; 0 for none.
  double reduced_c = 0;
  /// Those of `breaks` that were found in formulas. A mesh too coarse for all leaves these out.
  std::vector<double> found_breaks;

  /// A sphere with x_left = 0 has its centre there, and needs no left boundary.
  Geometry geometry = Geometry::slab;
};

/// The last time; for a steady state, that in which light crosses the domain.
double horizon(const Problem& problem);

/// Throws InputError, with the coefficient's origin and the place, if the problem makes no sense:
/// data that are negative or not finite, |F| > c E, one periodic end, times out of order.
/// Formulas are sampled, so solvers also check the values that they meet.
void validate(const Problem& problem);

/// The M1 distribution of reduced flux |f| < 1, proportional to (1 + gamma mu)^-4, with integral 1.
double m1_distribution(double f, double mu);

}  // namespace radverify
