// Truth, with its uncertainty: discrete ordinates, semi-analytic solutions and published tables.
// Nothing here shares a discretisation with the moment solver.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "radverify/problem.hpp"
#include "radverify/solution.hpp"

namespace radverify {

/// Called now and then with the share of the work that is done.
using ShareDone = std::function<void(double share)>;
/// In place of a share: work goes on, but how much is left is not known.
inline constexpr double unknown_share = std::numeric_limits<double>::quiet_NaN();

inline constexpr int max_ordinates = 4096;

struct OrdinatesSettings {
  int ordinates = 16;  ///< N of S_N: even, with N / 2 Gauss points in each half range
  int cells = 0;       ///< 0: the problem's own
  int degree = 2;
  double step_factor = 1;  ///< in (0, 1]: multiplies the step
  ShareDone progress;
};

/// The `sN` models: discrete ordinates at one resolution, of order degree + 1 in space.
/// Throws InputError for bad data or settings, and SolverError if the state goes wrong.
Solution solve_ordinates(const Problem& problem, const OrdinatesSettings& settings);

/// The order in time of `solve_ordinates`.
inline constexpr int ordinates_time_order = 4;

/// How far one field at one time may be from the truth. NaN where there is no such field.
struct FieldUncertainty {
  double relative_l1 = Sample::unknown;   ///< integral of |error| over integral of |field|
  double relative_max = Sample::unknown;  ///< largest |error| over largest |field|
};

struct Uncertainty {
  FieldUncertainty energy;
  FieldUncertainty flux;
  FieldUncertainty temperature;
};

/// What a tolerance bounds, for E at every output time.
enum class ToleranceNorm {
  relative_max,  ///< largest error over largest E: at `points`, or else over the whole domain
  relative_l1,   ///< over the whole domain; the one to ask for where E has fronts
};

struct TransportSettings {
  double tolerance = 1e-4;
  ToleranceNorm norm = ToleranceNorm::relative_max;
  std::vector<double> points;  ///< where the answer is wanted; empty: everywhere
  /// Refinement stops short of the tolerance rather than exceed this many updates of one unknown.
  /// A core does 4e8 to 1e9 a second.
  double work_limit = 8e9;
  ShareDone progress;
};

struct TransportResolution {
  int ordinates = 0;
  int cells = 0;
  int degree = 0;
  std::int64_t steps = 0;
};

struct TransportSolution {
  Solution solution;
  std::vector<Uncertainty> uncertainty;  ///< one for each time; maxima are over `points`, if any
  double estimated_error = 0;            ///< in the norm of the tolerance, at the worst time
  bool tolerance_met = false;
  TransportResolution resolution;  ///< of the largest run; times far apart have their own
};

/// The `transport` model: refines space, angle and time until the tolerance or the limit is met.
TransportSolution solve_transport(const Problem& problem, const TransportSettings& settings = {});

/// The equation that a reference solves. Only `transport` is the truth for a closure.
enum class Equation { transport, diffusion };

struct ReferenceInfo {
  std::string name;
  Equation equation = Equation::transport;
  std::string description;  ///< one line: the method or the citation, and where it holds
};

struct Reference {
  ReferenceInfo info;
  std::string detail;  ///< of this evaluation, such as "S64, 400 cells of degree 4"; may be empty
  Solution solution;   ///< one profile for each of the problem's times
  std::vector<Uncertainty> uncertainty;  ///< one for each profile
  /// Empty, unless this is a printed table: then for each profile the only points that it holds.
  /// Anywhere else its samples are NaN.
  std::vector<std::vector<double>> points;
  bool tolerance_met = true;
};

/// What is asked of a reference that can choose its resolution. The others ignore it.
inline TransportSettings reference_settings(double tolerance = 1e-4) {
  return {.tolerance = tolerance, .norm = ToleranceNorm::relative_l1, .work_limit = 3e9};
}

std::vector<ReferenceInfo> list_references();

/// Throws InputError, saying why, if there is no such reference or it does not hold for the
/// problem as it is. That is decided from the problem's data, never from its name.
Reference make_reference(std::string_view name, const Problem& problem,
                         const TransportSettings& settings = reference_settings());

/// The most accurate solution of the transport equation that holds for the problem.
Reference best_reference(const Problem& problem,
                         const TransportSettings& settings = reference_settings());

}  // namespace radverify
