#include "reports/svg_axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace radverify {
namespace {

std::string power_of_ten(int exponent) {
  constexpr std::array raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text = "10";
  for (const char digit : std::to_string(exponent))
    text += digit == '-' ? "⁻" : raised.at(digit - '0');
  return text;
}

/// 1, 2 or 5 times a power of ten, so that the range holds from three to seven steps.
double round_step(double range) {
  const double decade = std::pow(10.0, std::floor(std::log10(range / 7)));
  for (const double factor : {1, 2, 5}) {
    if (range <= 7.001 * factor * decade) return factor * decade;
  }
  return 10 * decade;
}

}  // namespace

AxisScale::AxisScale(const Axis& axis, std::span<const double> values, bool padded)
    : logarithmic_(axis.logarithmic), label_(axis.label) {
  double low = std::numeric_limits<double>::infinity();
  double high = -low;
  for (const double value : values) {
    low = std::fmin(low, transformed(value));
    high = std::fmax(high, transformed(value));
  }
  const double lower = transformed(axis.lower.value_or(NAN));
  const double upper = transformed(axis.upper.value_or(NAN));
  if (low > high) low = high = 0;
  lower_ = std::isnan(lower) ? std::fmin(low, upper) : lower;
  upper_ = std::isnan(upper) ? std::fmax(high, lower_) : upper;
  const double size = logarithmic_ ? 1 : std::max(std::abs(lower_), std::abs(upper_));
  const bool flat = !(upper_ - lower_ > 1e-9 * size + 1e-290);
  const double room = flat     ? (size > 1e-280 ? 0.1 * size : 1)
                      : padded ? 0.05 * (upper_ - lower_)
                               : 0;
  if (flat) upper_ = lower_;
  if (flat || std::isnan(lower)) lower_ -= room;
  if (flat || std::isnan(upper)) upper_ += room;
  if (logarithmic_) add_logarithmic_ticks();
  const auto labelled = [](const Tick& tick) { return !tick.label.empty(); };
  if (std::ranges::count_if(ticks_, labelled) < 2) add_linear_ticks();
}

double AxisScale::transformed(double value) const {
  // Beyond 1e300 a range could overflow.
  if (!(std::abs(value) < 1e300) || (logarithmic_ && value <= 0)) return NAN;
  return logarithmic_ ? std::log10(value) : value;
}

double AxisScale::share(double value) const {
  return (transformed(value) - lower_) / (upper_ - lower_);
}

void AxisScale::add_linear_ticks() {
  const double low = logarithmic_ ? std::pow(10.0, lower_) : lower_;
  const double high = logarithmic_ ? std::pow(10.0, upper_) : upper_;
  const double step = round_step(high - low);
  int exponent = static_cast<int>(std::floor(std::log10(std::max(-low, high))));
  if (exponent > -3 && exponent < 5) exponent = 0;
  if (exponent != 0) label_ += " / " + power_of_ten(exponent);
  const double unit = std::pow(10.0, exponent);
  const int digits = std::max(0, -static_cast<int>(std::floor(std::log10(step / unit) + 1e-9)));
  const double first = std::ceil(low / step - 1e-9);
  ticks_.clear();
  for (int i = 0; first + i <= high / step + 1e-9; ++i) {
    const double value = (first + i) * step;
    ticks_.push_back(
        {value, fmt::format("{}{:.{}f}", value < 0 ? "−" : "", std::abs(value) / unit, digits)});
  }
}

void AxisScale::add_logarithmic_ticks() {
  const double decades = upper_ - lower_;
  const int stride = static_cast<int>(std::ceil(decades / 8));
  const bool plain = lower_ > -4 && upper_ < 4;
  for (int exponent = static_cast<int>(std::floor(lower_)); exponent <= upper_ + 1e-9; ++exponent) {
    for (int factor = 1; factor < (decades > 5 ? 2 : 10); ++factor) {
      const double value = factor * std::pow(10.0, exponent);
      if (!(std::abs(share(value) - 0.5) <= 0.5 + 1e-9)) continue;
      const bool named = factor == 1 ? exponent % stride == 0 : decades < 2 && 10 % factor == 0;
      const std::string text =
          plain ? fmt::format("{:g}", value)
                : (factor > 1 ? fmt::format("{}×", factor) : "") + power_of_ten(exponent);
      ticks_.push_back({value, named ? text : ""});
    }
  }
}

}  // namespace radverify
