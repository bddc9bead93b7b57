// A problem's data on the grid and along the directions.
#pragma once

#include <optional>
#include <string_view>

#include "radverify/problem.hpp"
#include "references/ordinates/sweep.hpp"
#include "solver/common/angular_inflow.hpp"

namespace radverify {

/// The values of an opacity or a source at the nodes, evaluated again only when they may differ.
class CachedCoefficient {
 public:
  CachedCoefficient(const Coefficient& coefficient, std::string_view key, const NodalGrid& grid)
      : coefficient_(coefficient), key_(key), x_(grid.x), values_(grid.x.size()) {}

  /// Throws InputError for a value that is negative or not finite.
  std::span<const double> at(double t, std::span<const double> temperature);

 private:
  const Coefficient& coefficient_;
  std::string_view key_;
  std::span<const double> x_;
  std::vector<double> values_;
  std::optional<double> time_;
};

/// The data whose uncollided radiation is kept apart from the rest.
struct Followed {
  bool initial = false;
  bool source = false;
  std::array<bool, headings> inflow{};  ///< of any type but beam
  bool beams = false;

  [[nodiscard]] bool on_ordinates() const { return initial || source || inflow[0] || inflow[1]; }
};

/// Whether some of the data are too peaked for Gauss points alone.
bool needs_beam_direction(const Problem& problem, bool beams_apart);

/// Initial data, inflow and forcing for each direction.
class KineticData {
 public:
  /// With `beams_apart`, beam boundaries count as vacuum.
  KineticData(const Problem& problem, const NodalGrid& grid, int ordinates, int cosine_power,
              bool beams_apart);

  [[nodiscard]] const Directions& directions() const { return directions_; }
  [[nodiscard]] std::vector<Pack> initial_intensity() const;
  [[nodiscard]] std::vector<Pack> inflow(int heading, double t) const;
  /// What a manufactured solution adds to d(psi / c)/dt.
  [[nodiscard]] std::vector<Pack> forcing(double t) const { return evaluate(forcing_, t); }

  /// The sum over all directions of mu^power times the intensity, at the nodes.
  [[nodiscard]] std::vector<double> moment(std::span<const Pack> intensity, int power) const;
  /// Of integrating psi so far, in updates of one unknown.
  [[nodiscard]] double work() const { return work_; }

 private:
  using ByDirection = std::array<std::vector<Coefficient>, headings>;
  [[nodiscard]] std::vector<Pack> evaluate(const ByDirection& functions, double t) const;
  [[nodiscard]] std::vector<Pack> shaped_inflow(int heading, double t) const;
  [[nodiscard]] std::size_t index(int heading, int node, int pack) const {
    return intensity_index(grid_, directions_, heading, node / grid_.nodes, pack) +
           node % grid_.nodes;
  }

  const Problem& problem_;
  const NodalGrid& grid_;
  bool beams_apart_;
  Directions directions_;
  ByDirection exact_;
  ByDirection forcing_;
  struct ShapedInflow {
    AngularInflow shape;
    std::optional<double> time;
    std::vector<Pack> values;
  };
  mutable std::array<std::optional<ShapedInflow>, headings> shaped_;  ///< with its last values
  mutable double work_ = 0;
};

}  // namespace radverify
