#include "radverify/numbers.hpp"

#include <fmt/format.h>

namespace radverify {

Symbol::Symbol(double constant)
    : text(constant < 0 ? fmt::format("({})", constant) : fmt::format("{}", constant)) {}

}  // namespace radverify
