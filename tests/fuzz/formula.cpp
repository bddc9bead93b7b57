// Any text is refused with InputError, or gives a formula whose compiled forms agree.
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "expression/compile.hpp"
#include "expression/parse.hpp"
#include "expression/print.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// Rows, cached rows and single points take different paths through a program.
void require_same_values(const Expression& formula) {
  const Coefficient function = compile(formula);
  constexpr std::array x{-2.0, -1.0, -0.5, 0.0, 0.25, 0.5, 1.0, 2.0, 3.0};
  std::array<double, x.size()> values{};
  for (const double t : {0.5, 2.0}) {
    function.evaluate(x, t, x, values);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double single = function(x[i], t, x[i]);
      if (std::isnan(single) ? !std::isnan(values[i]) : single != values[i]) std::abort();
      const bool kept = !function.same_at(t, 1) || function(x[i], 1, x[i]) == single;
      if (!kept && std::isfinite(single)) std::abort();
    }
  }
}

void exercise(std::string_view text) {
  const Expression formula =
      parse_formula(text, {{"x", Variable::x}, {"t", Variable::t}, {"T", Variable::temperature}});
  require_same_values(formula);
  require_same_values(derivative(formula, Variable::x));
  for (const Language language : {Language::c, Language::fortran, Language::python}) {
    print_function(formula, "f", std::array{Variable::x}, language);
  }
  print_formula(formula, "x");
}

}  // namespace
}  // namespace radverify

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    radverify::exercise({reinterpret_cast<const char*>(data), size});
    return 0;
  } catch (const radverify::InputError&) {
    return 0;
  }
}
