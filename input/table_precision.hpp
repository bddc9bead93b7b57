// How exact the numbers of a column are, as their text shows it.
#pragma once

#include <cstddef>
#include <limits>
#include <span>
#include <string>
#include <string_view>

namespace radverify {

/// Rounding to this many digits is below what counts as round-off anyway.
inline constexpr int full_digits = 15;

/// What C and C++ print unless told otherwise.
inline constexpr int default_digits = 6;

struct Precision {
  int digits = 0;                                    ///< significant, of the longest cell
  int last_place = std::numeric_limits<int>::max();  ///< the lowest power of ten that is written
  bool padded = false;            ///< zeros at the end are written, so the digits are the format's
  bool single = false;            ///< every value is a float
  std::size_t longest_cells = 0;  ///< how many have all `digits`

  /// Takes in the text of one number.
  void count(std::string_view cell);
  /// Decides on `single`, once all cells are counted.
  void inspect(std::span<const double> values);

  /// True if nothing was lost in printing.
  [[nodiscard]] bool exact() const;
  /// How far the number that was printed as `value` may lie from it.
  [[nodiscard]] double rounding(double value) const;
  /// A sentence that asks for `missing` more digits in `column`.
  [[nodiscard]] std::string advice(std::string_view column, int missing) const;
};

/// Of numbers that were never printed, but held in a floating-point type of so many bits.
Precision precision_of_type(int bits);

}  // namespace radverify
