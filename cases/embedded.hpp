// The TOML files of this folder, compiled into the program.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace radverify {

/// The text of a file by its path below cases/: "two-beam.toml", "suites/default.toml".
std::optional<std::string_view> embedded_text(std::string_view path);

/// The sorted names, without ".toml", of the files directly in `folder`: "", "mms/" or "suites/".
std::vector<std::string> embedded_names(std::string_view folder);

}  // namespace radverify
