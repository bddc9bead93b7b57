// The problem's data at the nodes of a grid, in a run's units.
#pragma once

#include <optional>
#include <vector>

#include "solver/state/discretisation.hpp"

namespace radverify {

/// a T^4 as a function of the material energy e. It is odd in e, so that a closure which lets E go
/// negative keeps a smooth, and where T^4 is proportional to e a linear, material equation.
class Emission {
 public:
  explicit Emission(const Discretisation& run);

  [[nodiscard]] bool is_linear() const { return power_ == 1; }
  double operator()(double e) const;
  [[nodiscard]] double slope(double e) const;
  /// The e with e + share * emission(e) = total.
  [[nodiscard]] double balance(double total, double share) const;

 private:
  double power_ = 1;
  double factor_ = 0;
};

/// One coefficient at the nodes, evaluated again only when it may have changed.
class NodalCoefficient {
 public:
  enum class Kind { opacity, source, forcing };

  NodalCoefficient(const Discretisation& run, const Coefficient& coefficient, std::string_view key,
                   Kind kind);

  /// Returns whether the values were evaluated anew.
  bool update(double t, std::span<const double> temperature);
  [[nodiscard]] const double* values() const { return values_[0]; }

 private:
  void sample(double t, std::span<const double> temperature);
  void project(double t);

  const Discretisation& run_;
  const Coefficient& coefficient_;
  std::string_view key_;
  Kind kind_;
  double unit_;
  std::optional<double> time_;
  std::vector<double> packed_;
  Rows values_;
};

class Medium {
 public:
  explicit Medium(const Discretisation& run);

  [[nodiscard]] bool depends_on_temperature() const { return !temperature_.empty(); }
  /// `material` is the material energy at the nodes; it is read only if the opacity depends on it.
  void update(double t, const double* material);

  [[nodiscard]] const double* absorption() const { return absorption_.values(); }
  [[nodiscard]] const double* scattering() const { return scattering_.values(); }
  [[nodiscard]] const double* total() const { return total_[0]; }
  /// 1 / sigma_t as the corrections see it; see `void_optical_depth`.
  [[nodiscard]] const double* mean_free_path() const { return mean_free_path_[0]; }
  /// A row: 0 for a cell in which `mean_free_path` is 0 throughout, else 1.
  [[nodiscard]] const double* occupied() const { return occupied_[0]; }
  /// How often `occupied` has changed.
  [[nodiscard]] int void_changes() const { return void_changes_; }
  [[nodiscard]] const double* source() const { return source_.values(); }
  /// Of moment l, or of the material for l = N + 1. Null without a manufactured solution.
  [[nodiscard]] const double* forcing(int l) const {
    return forcing_.empty() ? nullptr : forcing_[l].values();
  }
  /// The integral of the source and of the forcing of both energies.
  [[nodiscard]] double emitted_power() const { return emitted_power_; }

  const Emission emission;

 private:
  void write_temperature(const double* material);
  void combine_opacities();

  const Discretisation& run_;
  NodalCoefficient absorption_;
  NodalCoefficient scattering_;
  NodalCoefficient source_;
  std::vector<NodalCoefficient> forcing_;
  Rows total_;
  Rows mean_free_path_;
  Rows occupied_;
  Rows was_occupied_;
  int void_changes_ = 0;
  std::vector<double> temperature_;
  std::vector<double> coldest_;  ///< the least material energy of each cell while it was smooth
  double emitted_power_ = 0;
};

}  // namespace radverify
