// Steps a run through time: by its scheme's ordinary steps, and by implicit ones while they pay.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "solver/common/data_map.hpp"
#include "solver/state/integrator.hpp"

namespace radverify {

class March {
 public:
  March(Discretisation& run, Integrator& integrator);

  /// Data may have jumped now; the next output or switch is at `stop`.
  void restart(double stop);
  /// Lands on `stop`, and leaves the state with the integrator.
  void advance(double stop);
  /// The same by ordinary steps alone.
  void advance_ordinarily(double stop);

  /// Null where they are not to be had, or another stepper was asked for.
  [[nodiscard]] SlowSteps* slow_steps() const;
  void count_implicit_step() { ++steps_, ++implicit_steps_; }

  [[nodiscard]] double time() const { return t_; }
  [[nodiscard]] double effort() const;
  /// The steps, the effort, what of the data they may have missed, and a doubtful shock.
  void report(Solution& solution) const;

 private:
  void ordinary_step(double stop, double end);
  void implicit_attempt(double stop);
  void watch_pace();
  void watch_shocks();
  [[nodiscard]] bool shock_has_lasted() const;
  [[nodiscard]] double unknowns() const;
  /// If `needed` steps of that length are too many.
  void refuse_if_hopeless(double needed, double step, bool searching) const;

  Discretisation& run_;
  Integrator& integrator_;
  DataMap formulas_;  ///< which ordinary steps heed
  DataMap data_;      ///< with even panels for functions, which implicit steps need too
  bool long_run_;
  double t_ = 0;
  std::int64_t steps_ = 0;
  std::int64_t implicit_steps_ = 0;
  struct {
    std::int64_t steps = 0;
    double time = 0;
  } milestone_;  ///< when the implicit steps had last doubled in number
  struct {
    double life = 0;
    double searched = 0;
  } shock_;  ///< for how long there was a strong one, and when it was last looked for
  bool implicit_ = false;
  double wait_ = 0;      ///< ordinary steps until implicit ones are tried
  double patience_ = 0;  ///< by how many ordinary steps' cost those may fall behind
  double credit_ = 0;    ///< what is left of that
};

}  // namespace radverify
