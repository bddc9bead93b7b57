#pragma once

#include <string>
#include <string_view>

#include "input/case.hpp"

namespace radverify {

/// A source file with the exact solution, the medium and the forcing, in `language`: "c",
/// "fortran" or "python". Throws InputError where manufacture() does, and for a model that has no
/// closed form.
std::string emit_source(const Case& solution, std::string_view model, std::string_view language);

}  // namespace radverify
