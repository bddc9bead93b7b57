#pragma once

#include <string>

#include "reports/document.hpp"

namespace radverify {

/// One <svg> element, fit both for a file of its own and for a page.
std::string to_svg(const Plot& plot);

}  // namespace radverify
