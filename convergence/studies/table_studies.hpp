// Studies of figures that users have computed themselves.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "convergence/studies/study.hpp"

namespace radverify {

/// One study for each column of errors in a table with a column `h` or `cells`.
Refinement judge_table(const std::string& path, const FileFormat& format,
                       const OrderCriteria& criteria);

/// What values on a series of meshes say of their limit.
struct MeshLimit {
  std::string source;
  std::vector<Level> levels;      ///< from coarse to fine; `error` holds the value
  std::vector<double> orders;     ///< entry i is that of levels i to i + 2; NaN where there is none
  Extrapolation extrapolation;    ///< from the three finest
  double band = Sample::unknown;  ///< the GCI in the units of the values
  /// With an expected order, or where there is no limit.
  std::optional<Verdict> verdict;
  std::string reason;
  std::vector<std::string> notes;
};

/// Of a table with columns `value`, and `h` or `cells`. Throws InputError for fewer than three
/// rows.
MeshLimit extrapolate_table(const std::string& path, const FileFormat& format,
                            const OrderCriteria& criteria);

}  // namespace radverify
