#include "solver/imex/tridiagonal.hpp"

#include <algorithm>
#include <array>

#include "solver/common/lanes.hpp"

namespace radverify {
namespace {

/// Eliminates from both ends to the middle: the time goes in waiting for each division, and two
/// independent chains wait together.
template <int Loads>
void solve_from_both_ends(int size, double* diagonal, const double* coupling,
                          std::array<double*, Loads> loads) {
  vectorised([=] {
    const auto eliminate = [&](int from, int into, double link) {
      const double inverse = 1 / diagonal[from];
      diagonal[from] = link * inverse;
      diagonal[into] -= link * link * inverse;
      for (double* load : loads) {
        load[into] -= link * inverse * load[from];
        load[from] *= inverse;
      }
    };
    const int last = size - 1;
    const int middle = size / 2;
    for (int i = 0; i < middle; ++i) {
      eliminate(i, i + 1, coupling[i]);
      if (last - i > middle) eliminate(last - i, last - i - 1, coupling[last - i - 1]);
    }
    for (double* load : loads) load[middle] /= diagonal[middle];
    for (int i = middle - 1; i >= 0; --i) {
      for (double* load : loads) {
        load[i] -= diagonal[i] * load[i + 1];
        if (last - i > middle) load[last - i] -= diagonal[last - i] * load[last - i - 1];
      }
    }
  });
}

}  // namespace

void solve_tridiagonal(int size, double* diagonal, const double* coupling, double* load) {
  solve_from_both_ends<1>(size, diagonal, coupling, {load});
}

void solve_cyclic(int size, double* diagonal, const double* coupling, double* load,
                  double* scratch) {
  const int last = size - 1;
  if (size == 1) {
    load[0] /= diagonal[0] + 2 * coupling[0];
    return;
  }
  // The other unknowns are `load` less `scratch` times the first.
  std::fill_n(scratch, size, 0.0);
  scratch[1] += coupling[0];
  scratch[last] += coupling[last];
  solve_from_both_ends<2>(last, diagonal + 1, coupling + 1, {load + 1, scratch + 1});
  const double first = (load[0] - coupling[0] * load[1] - coupling[last] * load[last]) /
                       (diagonal[0] - coupling[0] * scratch[1] - coupling[last] * scratch[last]);
  for_each_lane(size, [=](int i) { load[i] -= first * scratch[i]; });
  load[0] = first;
}

}  // namespace radverify
