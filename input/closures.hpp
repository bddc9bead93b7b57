#pragma once

#include <string>

#include "input/formulas.hpp"
#include "input/toml.hpp"

namespace radverify {

/// Registers the closure that `table` defines by `chi` and `description`. Doing so again with the
/// same formula is harmless.
void register_formula_closure(const std::string& name, const TomlValue& table,
                              const FormulaReader& reader);

/// Returns the names of those registered so far, which may be defined anew once the solver has
/// dropped them too.
std::vector<std::string> forget_formula_closures();

}  // namespace radverify
