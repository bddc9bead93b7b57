#include "convergence/errors/mesh_ladder.hpp"

#include <algorithm>
#include <cmath>

#include "convergence/orders/mesh_error.hpp"

namespace radverify {
namespace {

/// F's differences can be small by chance, as where a shock stands on the face of an absorber. So
/// its error is at least the flux that would carry E's lasting difference, at this share of c.
constexpr double carrying_speed = 0.85;

/// A thick medium has no waves, and there F and its error are far below those of c E.
constexpr double largest_raise = 4;

template <class InNorm>
Norms in_each_norm(const InNorm& in_norm) {
  return {in_norm(Norm::l1), in_norm(Norm::l2), in_norm(Norm::linf)};
}

}  // namespace

MeshLadder::MeshLadder(const std::array<const Profile*, 3>& profiles, std::span<const double> x,
                       double c)
    : coarse_cells_(profiles.front()->edges.size() - 1), c_(c) {
  std::ranges::transform(profiles, samples_.begin(),
                         [&](const Profile* profile) { return profile->sample(x); });
  const auto inner = std::span(profiles.front()->edges).subspan(1, coarse_cells_ - 1);
  for (const double point : x) {
    coarse_cell_of_.push_back(std::ranges::upper_bound(inner, point) - inner.begin());
  }
}

Norms MeshLadder::lasting(Field field, std::span<const double> weights) const {
  std::vector<double> volumes(coarse_cells_);
  std::vector<double> means(coarse_cells_);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    volumes[coarse_cell_of_[i]] += weights[i];
    means[coarse_cell_of_[i]] +=
        weights[i] * (value_of(samples_[2][i], field) - value_of(samples_[1][i], field));
  }
  for (std::size_t cell = 0; cell < coarse_cells_; ++cell) {
    if (volumes[cell] > 0) means[cell] /= volumes[cell];
  }
  return norms_of(volumes, means);
}

MeshSteps MeshLadder::steps(Field field, std::span<const double> weights) const {
  const auto step_from = [&](std::size_t mesh) {
    return difference(weights, values_of(samples_.at(mesh), field),
                      values_of(samples_.at(mesh + 1), field))
        .error;
  };
  const Norms coarse = step_from(0);
  const Norms fine = step_from(1);
  if (field != Field::flux) {
    return {coarse, fine,
            in_each_norm([&](Norm norm) { return estimate_mesh_error(coarse[norm], fine[norm]); })};
  }
  const Norms own = lasting(field, weights);
  const Norms energy = lasting(Field::energy, weights);
  return {coarse, fine, in_each_norm([&](Norm norm) {
            const double estimate = estimate_mesh_error(coarse[norm], fine[norm], own[norm]);
            const double carried = carrying_speed * c_ * energy[norm];
            if (std::isnan(estimate + carried)) return Sample::unknown;
            return std::clamp(carried, estimate, largest_raise * estimate);
          })};
}

Uncertainty mesh_uncertainty(const Profile& coarse, const Profile& medium, const Profile& fine,
                             double c, double unsettled) {
  const std::array profiles{&coarse, &medium, &fine};
  const Nodes nodes = nodes_for(profiles);
  const MeshLadder ladder(profiles, nodes.x, c);
  const auto of = [&](Field field) -> FieldUncertainty {
    const Difference estimate{ladder.steps(field, nodes.weights).error,
                              norms_of(nodes.weights, values_of(ladder.finest(), field))};
    return {estimate.relative(Norm::l1) + unsettled, estimate.relative(Norm::linf) + unsettled};
  };
  return {of(Field::energy), of(Field::flux), of(Field::temperature)};
}

}  // namespace radverify
