#include "input/table_precision.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <set>

namespace radverify {
namespace {

/// Shorter numbers with no padding, such as 0.5 and 2.5e-3, were typed or are exact.
constexpr int fewest_rounded_digits = 4;
/// So were those of four or five digits, unless this many have that length.
constexpr std::size_t cells_for_a_format = 4;
/// A float needs 8 or 9 digits. With fewer, printing loses more than the float did.
constexpr int fewest_float_digits = 8;
/// So many different values that fill a float's last bits are no accident, as 0.5 and 0.125 are.
constexpr std::size_t floats_for_proof = 8;
/// A code that computes in floats is off by a few of their units, not by half of one.
constexpr double float_rounding = 4 * std::numeric_limits<float>::epsilon();

double half_unit(int digits, int last_place, double value) {
  double place = last_place;
  if (value != 0) place = std::max(place, std::floor(std::log10(std::abs(value))) + 1 - digits);
  return 0.5 * std::pow(10.0, place);
}

/// NumPy and Julia print a float with the fewest digits that tell it from other floats.
double shortest_spelling(float value) {
  std::array<char, 32> text{};
  double read = 0;
  std::from_chars(text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr,
                  read);
  return read;
}

}  // namespace

void Precision::count(std::string_view cell) {
  if (digits >= full_digits) return;
  const std::size_t start = cell.find_first_not_of("+-");
  const std::size_t end = std::min(cell.find_first_not_of("0123456789.,", start), cell.size());
  if (start >= end) return;  // NaN or infinity
  const std::string_view mantissa = cell.substr(start, end - start);
  const std::size_t mark = std::min(mantissa.find_first_of(".,"), mantissa.size());
  const int decimals = static_cast<int>(mantissa.size() - std::min(mark + 1, mantissa.size()));
  const std::size_t first = std::min(mantissa.find_first_of("123456789"), mantissa.size());
  const bool mark_among = first < mark && mark < mantissa.size();
  const int length = static_cast<int>(mantissa.size() - first) - (mark_among ? 1 : 0);
  longest_cells = length > digits ? 1 : longest_cells + (length == digits ? 1 : 0);
  digits = std::max(digits, length);
  const bool scientific = end < cell.size();
  // "2.0" is how the shortest spelling marks a real.
  padded = padded || (mantissa.back() == '0' && decimals > (scientific ? 0 : 1));
  if (scientific && first == mantissa.size()) return;  // 0.000e+00 tells nothing of a place
  std::int16_t exponent = 0;
  const std::size_t power = std::min(cell.find_first_of("-0123456789", end), cell.size());
  std::from_chars(cell.data() + power, cell.data() + cell.size(), exponent);
  last_place = std::min(last_place, exponent - decimals);
}

void Precision::inspect(std::span<const double> values) {
  if (single || digits < fewest_float_digits) return;
  std::set<float> proof;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    if (std::abs(value) > std::numeric_limits<float>::max()) return;
    const auto narrow = static_cast<float>(value);
    const auto spells_it = [&] {
      const bool full = digits >= full_digits;
      const double slack = 1.001 * half_unit(digits, full ? -400 : last_place, value);
      return std::abs(narrow - value) <= slack || (!full && shortest_spelling(narrow) == value);
    };
    if (narrow != value && !spells_it()) return;
    const bool fills_last_bits = (std::bit_cast<std::uint32_t>(narrow) & 7U) != 0;
    if (fills_last_bits && proof.size() < floats_for_proof) proof.insert(narrow);
  }
  single = proof.size() == floats_for_proof;
}

bool Precision::exact() const {
  const bool only_zeros = last_place == std::numeric_limits<int>::max();
  const bool typed = !padded && digits < default_digits &&
                     (digits < fewest_rounded_digits || longest_cells < cells_for_a_format);
  return !single && (only_zeros || typed || digits >= full_digits);
}

double Precision::rounding(double value) const {
  if (exact() || !std::isfinite(value)) return 0;
  const double printed = digits < full_digits ? half_unit(digits, last_place, value) : 0;
  return printed + (single ? float_rounding * std::abs(value) : 0);
}

Precision precision_of_type(int bits) {
  // Half precision has 11 bits, and steps of 6e-8 near 0.
  if (bits < 32) return {.digits = 3, .last_place = -7, .padded = true};
  return {.digits = std::numeric_limits<double>::max_digits10, .single = bits == 32};
}

std::string Precision::advice(std::string_view column, int missing) const {
  if (single) {
    return fmt::format("Column {} is in single precision; compute in double, and print 17 digits.",
                       column);
  }
  return fmt::format("Column {} has {} significant digits; print {} or more.", column, digits,
                     std::min(digits + missing, 17));
}

}  // namespace radverify
