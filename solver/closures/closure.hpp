// A closure of the Legendre moments u_0..u_N (u_0 = E, u_1 = F/c). It is pointwise and knows no
// mesh. With c = 1 the system is
//
//   du_l/dt + d(flux_l)/dx = -sigma_t u_l + [l = 0] G,     G = sigma_s E + sigma_a a T^4 + S,
//   flux_l = (l u_{l-1} + (l + 1) u_{l+1}) / (2l + 1)       for l < N,
//   flux_N = flux + control((convection G - sum_m diffusion[m] du_m/dx) / sigma_t).
//
// For N = 1, flux_N is the pressure; for N = 0 (diffusion) it is F. In a sphere, d(flux_l)/dx gains
// ((l + 2) flux_l - l u_{l-1}) / r, and each du_m/dx of the correction gains turning_of(closure)
// u_m / r.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "radverify/numbers.hpp"

namespace radverify {

/// flux_l = lower_share(l) u_{l-1} + upper_share(l) u_{l+1}.
constexpr double lower_share(int l) {
  return l / (2.0 * l + 1);
}
constexpr double upper_share(int l) {
  return (l + 1) / (2.0 * l + 1);
}

/// diffusion[N] of any perturbed closure for isotropic radiation: that of D_N.
constexpr double isotropic_diffusion(int order) {
  return upper_share(order) * lower_share(order + 1);
}

/// What keeps a correction y between `lower` <= 0 and `upper` >= 0. With b the bound on y's side:
enum class Control {
  none,
  clamp,   ///< y / max(1, y / b): the paper's delta
  smooth,  ///< y / sqrt(1 + (y / b)^2)
};

/// The closure at one state. All but `flux` belong to perturbed closures.
template <class Real>
struct Closing {
  Real flux{};
  Real convection{};
  std::vector<Real> diffusion;  ///< N + 1 entries
  Real lower{};                 ///< bounds on the correction, unless Control::none
  Real upper{};
};

/// Rows of equal length: entry i of every row belongs to point i.
struct ClosureBatch {
  int size = 0;
  std::span<const double* const> moments;
  double* flux = nullptr;
  double* convection = nullptr;
  std::span<double* const> diffusion;
  double* lower = nullptr;
  double* upper = nullptr;
  /// Where given, a nonlinear closure writes d flux / d u_m here, to about three digits.
  std::span<double* const> gradient;
};

/// Evaluates a closure at the same points step after step, so it may keep warm starts.
/// Returns the number of points at which it had to regularise.
using ClosureKernel = std::function<std::int64_t(const ClosureBatch&)>;

/// Rows of equal length. Each entry names a curve by a state on it, and a chord by E at its ends.
struct ChordBatch {
  int size = 0;
  const double* energy = nullptr;
  const double* flux = nullptr;
  const double* from = nullptr;
  const double* to = nullptr;
  double* slope = nullptr;  ///< the change of u_1 over that of E
};

/// The integrals of |mu| and of mu^2 times a distribution, over half of the directions.
struct HalfRange {
  double flux = 0;
  double pressure = 0;
};

/// An angular distribution: a density on (-1, 1) and beams along mu = -1 and mu = 1.
struct Ansatz {
  std::function<double(double mu)> density;
  double backward_beam = 0;
  double forward_beam = 0;
};

struct Closure {
  std::string name;
  std::string description;
  int order = 1;            ///< N
  bool linear = false;      ///< the ansatz is the polynomial with these moments
  bool realizable = false;  ///< needs, and keeps, the moments of a non-negative distribution
  bool perturbed = false;
  Control control = Control::none;

  /// The closure, with its derivative along the slopes of the N + 1 moments.
  std::function<Closing<Dual>(std::span<const Dual> moments)> at;
  /// The closure as formulas. Empty where it has no closed form.
  std::function<Closing<Symbol>(std::span<const Symbol> moments)> formulas;
  /// The family of distributions that defines the closure, up to a factor, by N shape parameters
  /// whose magnitudes sum to less than 1. It shares no code with the members above, so that they
  /// can be checked against it. Empty for a closure that is defined by its formula alone.
  std::function<Ansatz(std::span<const double> shape)> ansatz;
  std::function<ClosureKernel()> make_kernel;
  /// Of a nonlinear ansatz for two moments, with E = 1 and f >= 0: the half with mu < 0.
  std::function<HalfRange(double f)> counterflow;
  /// Of a nonlinear correction of two moments: the chords of the curves along which its gradient
  /// terms cancel.
  std::function<void(const ChordBatch&)> level_chords;
};

/// Whether its correction has coefficients that vary with the moments, as PM1's and PM_N's do.
inline bool has_nonlinear_correction(const Closure& closure) {
  return closure.perturbed && !closure.linear && closure.order > 0;
}

/// The correction sees only the top coefficient a_N of the ansatz's polynomial, which in a sphere
/// streams as a_N' - N a_N / r. Scaling the polynomial scales the moments by its power: 1 for a
/// linear ansatz, and -4 for that of Bose-Einstein entropy.
inline double turning_of(const Closure& closure) {
  return (closure.linear ? -1 : 4) * closure.order;
}

/// Where sigma_t times the width of the domain is below this, the medium is a void: perturbed
/// closures drop their corrections, and diffusion (N = 0) uses this opacity instead.
inline constexpr double void_optical_depth = 1e-6;

/// The closure of that name: a named one, or pN, dN, mN, pmN. Null if there is none.
/// Throws InputError for a family member past the family's largest N.
std::shared_ptr<const Closure> find_closure(std::string_view name);

/// Frees the name of a registered closure. Whoever holds the closure may go on using it.
void unregister_closure(std::string_view name);

struct ClosureListing {
  std::string name;  ///< "m1", or a family as "pN"
  std::string description;
};

/// Named closures, registered ones included, then the families.
std::vector<ClosureListing> list_closures();

}  // namespace radverify
