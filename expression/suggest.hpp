#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace radverify {

/// The end of a message about an unknown word: "; did you mean 'sigma_a'?" if one of `known` is
/// near it, and otherwise "; expected one of: ..." (nothing, if there are none).
std::string suggestion(std::string_view word, const std::vector<std::string>& known);

/// With ASCII letters in lower case.
std::string lower_case(std::string_view text);

}  // namespace radverify
