// The digits that Su and Olson printed, against our recomputations.
#pragma once

#include <string>
#include <vector>

#include "references/reference.hpp"

namespace radverify {

struct PrintedValue {
  double parameter = 0;  ///< the absorption ratio, or epsilon
  double t = 0;
  double x = 0;
  bool material = false;  ///< T^4, or else E
  double printed = 0;
  double analytic = 0;
  double ordinates = Sample::unknown;  ///< of the transport table alone

  [[nodiscard]] double misprint() const;
  [[nodiscard]] double disagreement() const;
};

struct RecomputedTable {
  std::string name;
  std::vector<PrintedValue> values;
  double median_misprint = 0;
  double largest_misprint = 0;
  int beyond_last_digit = 0;  ///< values that are more than 1e-5 from every recomputation
};

struct PrintedDigits {
  double tolerance = 0;                 ///< asked of discrete ordinates
  std::vector<RecomputedTable> tables;  ///< transport first
  double largest_disagreement = 0;      ///< between the collision series and discrete ordinates

  [[nodiscard]] bool computations_agree() const { return largest_disagreement <= tolerance; }
};

PrintedDigits recompute_tables(double tolerance, const ShareDone& progress = {});

}  // namespace radverify
