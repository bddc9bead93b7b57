#include "convergence/paper/shapes.hpp"

#include <algorithm>
#include <cmath>

#include "convergence/paper/paper_cases.hpp"

namespace radverify {
namespace {

constexpr int shape_points = 4000;

std::vector<double> energies_at(const Profile& profile, std::vector<double> x, double shift = 0) {
  for (double& point : x) point += shift;
  return values_of(profile.sample(x), Field::energy);
}

}  // namespace

double energy_at(const Profile& profile, double x) {
  return energies_at(profile, {x}).front();
}

double largest_change(const Profile& profile, double left, double right, double width) {
  const std::vector<double> x = evenly_spaced(left, right, shape_points);
  const std::vector<double> weights(x.size());
  return difference(weights, energies_at(profile, x, width / 2),
                    energies_at(profile, x, -width / 2))
      .error.linf;
}

double abruptness(const Profile& profile, double left, double right, double width) {
  return largest_change(profile, left, right, width) /
         largest_change(profile, left, right, 4 * width);
}

double sharpest_kink(const Profile& profile, const Profile& reference, double left, double right,
                     double width) {
  const std::vector<double> x = evenly_spaced(left, right, shape_points);
  std::vector<double> bend(x.size());
  for (const int side : {-1, 0, 1}) {
    const std::vector<double> values = energies_at(profile, x, side * width);
    const std::vector<double> exact = energies_at(reference, x, side * width);
    for (std::size_t i = 0; i < x.size(); ++i)
      bend[i] += (side == 0 ? -2 : 1) * (values[i] - exact[i]);
  }
  return x[std::ranges::max_element(bend, {}, [](double b) { return std::abs(b); }) - bend.begin()];
}

double peak_energy(const Profile& profile) {
  return std::ranges::max(
      energies_at(profile, evenly_spaced(0, profile.edges.back(), shape_points)));
}

double outer_edge(const Profile& profile, double share) {
  const std::vector<double> x = evenly_spaced(profile.edges.back(), 0, shape_points);
  const std::vector<double> energy = energies_at(profile, x);
  const double level = share * std::ranges::max(energy);
  const auto first = std::ranges::find_if(energy, [&](double value) { return value > level; });
  return first == energy.end() ? Sample::unknown : x[first - energy.begin()];
}

double distance_within(const Profile& first, const Profile& second, const Profile& reference,
                       double left, double right) {
  const std::vector<double> x = evenly_spaced(left, right, shape_points);
  const std::vector<double> weights(x.size(), 1);
  return difference(weights, energies_at(first, x), energies_at(second, x)).error.l1 /
         norms_of(weights, energies_at(reference, x)).l1;
}

double unsteadiness(const Problem& problem, const Profile& profile) {
  const std::vector<double> x = evenly_spaced(problem.x_left, problem.x_right, shape_points);
  const std::vector<double> energy = energies_at(profile, x);
  const std::vector<Sample> ends = profile.sample(std::array{problem.x_left, problem.x_right});
  const double dx = x[1] - x[0];
  double emitted = 0;
  double absorbed = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    emitted += dx * problem.source(x[i], profile.time);
    absorbed += dx * problem.c * problem.sigma_a(x[i], profile.time) * energy[i];
  }
  return std::abs(ends[0].flux - ends[1].flux + emitted - absorbed) / (emitted + ends[0].flux);
}

}  // namespace radverify
