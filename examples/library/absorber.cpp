// The solver as a library: a beam in an absorber, against the steady solution exp(-sigma_a x).
#include <cmath>
#include <cstdio>
#include <radverify/solve.hpp>
#include <vector>

int main() {
  radverify::Problem problem;
  problem.times = {3};
  problem.cells = 40;
  problem.sigma_a = 2;
  problem.left = {.type = radverify::BoundaryType::beam, .energy = 1};

  const radverify::Solution solution = radverify::solve(problem, "m1");

  const std::vector<double> x{0.2, 0.4, 0.6};
  const std::vector<radverify::Sample> samples = solution.profiles[0].sample(x);
  bool close = true;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double exact = std::exp(-2 * x[i]);
    std::printf("x = %g: E = %.5f, exact %.5f\n", x[i], samples[i].energy, exact);
    close = close && std::abs(samples[i].energy - exact) < 1e-3;
  }
  return close ? 0 : 1;
}
