// Features of a problem's data that fall between a mesh's points. Runs on coarser meshes miss them
// too, so their differences would not show it.
#pragma once

#include <optional>
#include <string>

#include "radverify/problem.hpp"

namespace radverify {

struct MissedData {
  /// The problem with its data replaced by their true means, in the cells that misjudge them.
  Problem seen;
  std::string worst;  ///< "medium.sigma_a between x = 0.5 and 0.52"
};

/// Looks at about 65,000 points and eight times: more than any reference does.
std::optional<MissedData> find_missed_data(const Problem& problem, int cells, int degree);

}  // namespace radverify
