#include <cmath>
#include <numbers>

#include "convergence/judge/audit.hpp"
#include "convergence/orders/mesh_error.hpp"
#include "convergence/studies/bound.hpp"
#include "references/uncertainty.hpp"

namespace radverify {
namespace {

using std::numbers::pi;

/// On [0, 2], with F = -3 E.
Profile profile_of(const std::function<double(double)>& energy) {
  return {1, {0, 0.25, 0.5, 1, 1.5, 2}, 4, [energy](std::span<const double> x) {
            std::vector<Sample> samples;
            for (const double each : x) samples.push_back({energy(each), -3 * energy(each)});
            return samples;
          }};
}

double passes(double order, double floor) {
  std::vector<Level> levels;
  for (const int cells : {16, 32, 64, 128})
    levels.push_back({1.0 / cells, std::pow(cells, -order) + floor, cells});
  return judge_orders(levels, {.expected = 2}).verdict == Verdict::pass ? 1 : 0;
}

}  // namespace

std::vector<Identity> measure_identities() {
  const Profile truth = profile_of([](double) { return 4; });
  const Profile wavy = profile_of([](double x) { return 4 + 0.5 * std::sin(pi * x); });
  Reference reference{.solution = {{truth}}, .uncertainty = {{{0.01, 0.02}, {0.01, 0.02}}}};
  const Yardstick yardstick(Problem{}, reference, 0, wavy);
  const std::vector<Sample> values = wavy.sample(yardstick.points());
  const FieldError error = yardstick.error("", values, Field::energy);
  const FieldError in_flux = yardstick.error("", values, Field::flux);
  const Uncertainty apart = difference(truth, wavy);
  const Nodes rows = nodes_at({0.25, 0.75, 1.25, 1.75}, 0, 2);
  Profile ball = profile_of([](double r) { return r; });
  ball.geometry = Geometry::sphere;
  const auto within = [&](double bound) {
    return judge_bound({error}, {}, bound).verdict == Verdict::pass ? 1.0 : 0.0;
  };
  constexpr double exact = 1e-9;
  return {
      {"the L1 norm of a sine", error.difference.error.l1, 2 / pi, exact},
      {"its L2 norm", error.difference.error.l2, 0.5, exact},
      {"its maximum", error.difference.error.linf, 0.5, exact},
      {"its relative L1 norm", error.relative(), 0.25 / pi, exact},
      {"the same in F", in_flux.difference.error.l1, 6 / pi, exact},
      {"a reference's uncertainty in L1", error.relative_uncertainty(Norm::l1), 0.01, exact},
      {"the same in the maximum norm", error.relative_uncertainty(Norm::linf), 0.02, exact},
      {"the references' own L1 distance", apart.energy.relative_l1, 0.25 / pi, 1e-6},
      {"their largest distance", apart.flux.relative_max, 0.125, exact},
      {"the L2 norm of a file's rows", norms_of(rows.weights, std::array{3.0, -4.0, 0.0, 5.0}).l2,
       5, exact},
      {"a cell average", cell_averages(wavy, std::array{0.0, 1.0})[0].energy, 4 + 1 / pi, exact},
      {"the L1 norm of r in a sphere", differences(ball, ball)[0].size.l1, 16 * pi, exact},
      {"the volume of a file's last row there",
       nodes_at({0.5, 1.5}, 0, 2, Geometry::sphere).weights[1], 28 * pi / 3, exact},
      {"the references' own", distances(ball, ball)[0].size.integral, 16 * pi, 1e-4},
      {"its mean over a shell", cell_averages(ball, std::array{1.0, 2.0})[0].energy, 45.0 / 28,
       exact},
      {"a mesh's error at first order, which is between 1 and 3 times the last difference",
       estimate_mesh_error(2, 1), 2, 1},
      {"a pass for order 2", passes(2, 0), 1},
      {"a pass for order 1.5, held to 2", passes(1.5, 0), 0},
      {"a pass for errors with a floor", passes(2, 1e-4), 0},
      {"a pass for an error below its bound", within(0.1), 1},
      {"a pass for one that the uncertainty may take above it", within(0.085), 0},
  };
}

}  // namespace radverify
