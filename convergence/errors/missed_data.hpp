// Features of a problem's data that fall between a mesh's points. Runs on coarser meshes miss them
// too, so their differences would not show it.
#pragma once

#include <optional>
#include <string>

#include "radverify/problem.hpp"

namespace radverify {

struct MissedData {
  /// The problem with its data replaced by their true means, in the cells that misjudge them, and
  /// with more cells in any layer that has only one.
  Problem seen;
  std::string worst;   ///< "medium.sigma_a between x = 0.5 and 0.52"
  int more_cells = 0;  ///< that `seen` needs
};

/// Looks at about 65,000 points and eight times.
std::optional<MissedData> find_missed_data(const Problem& problem, int cells, int degree);

/// With breaks that cut into `parts` each stretch between two that has a single one of `cells`
/// cells. Coarser meshes give it that cell too, so that refinement alone would not show its error.
Problem with_lone_cells_split(Problem problem, int cells, int parts);

}  // namespace radverify
