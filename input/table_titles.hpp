// The titles that people and codes give to each quantity.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace radverify {

/// How surely a title stands for a name, from most to least.
enum class TitleMatch { exact, word, of_a_code, none };

TitleMatch match_title(std::string_view title, std::string_view name);

/// The columns whose titles match `name` best.
std::vector<std::size_t> best_matches(const std::vector<std::string>& titles,
                                      std::string_view name);

/// "'x', 'Er'", for a message.
std::string listed_titles(const std::vector<std::string>& titles);

}  // namespace radverify
