// The files of particular codes, brought to the form of a plain table.
#pragma once

#include "input/table.hpp"

namespace radverify {

/// Rewrites Tecplot's ASCII format, and leaves any other text alone. Throws InputError for zones
/// that are not lines of points.
void unfold_tecplot(TableText& file);

/// PLUTO's data.NNNN.tab has no header: this takes its titles and time from the tab.out beside it.
/// Throws InputError if that does not list it.
void look_up_pluto_header(TableText& file);

}  // namespace radverify
