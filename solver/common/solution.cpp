#include "radverify/solution.hpp"

#include <algorithm>
#include <cmath>

namespace radverify {

double EnergyBalance::defect() const {
  const double imbalance = std::abs(final - initial - inflow - emitted + absorbed);
  const double largest = std::max({std::abs(initial), std::abs(final), std::abs(inflow),
                                   std::abs(emitted), std::abs(absorbed)});
  return imbalance == 0 ? 0 : imbalance / largest;
}

}  // namespace radverify
