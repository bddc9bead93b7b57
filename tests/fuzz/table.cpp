// Any bytes are refused with InputError, or give finite columns of equal length.
#include "input/table.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "radverify/errors.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::array columns{"", "", "x,E", "x=2,E=u"};
  try {
    radverify::Table table = radverify::parse_table(
        {reinterpret_cast<const char*>(data), size}, "fuzz",
        {.required = {"x"}, .optional = {"E", "t"}, .columns = columns[size % columns.size()]});
    table.sort_by({"t", "x"});
    if (table.rows() == 0 || table.find("x") == nullptr) std::abort();
    for (const auto& [name, values] : table.columns) {
      const bool finite = std::ranges::all_of(values, [](double v) { return std::isfinite(v); });
      if (values.size() != table.rows() || !finite) std::abort();
    }
    return 0;
  } catch (const radverify::InputError&) {
    return 0;
  }
}
