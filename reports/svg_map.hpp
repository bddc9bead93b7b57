// A square of values in colour, from blue through white to red.
#pragma once

#include <span>
#include <string>

namespace radverify {

/// The largest magnitude, which gets the deepest colour.
double map_limit(std::span<const double> values);

/// Fills a frame of that size from its upper left corner. NaN is grey.
std::string draw_map(std::span<const double> values, double width, double height);

/// The colours from -limit to limit, in a strip of that size.
std::string draw_map_key(double width, double height);

}  // namespace radverify
