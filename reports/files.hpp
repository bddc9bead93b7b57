// Output files that are never seen half written.
#pragma once

#include <string>
#include <string_view>

namespace radverify {

/// Throws InputError, with the cause, if `write_file` could not write there. Leaves no trace.
void require_writable(const std::string& path);

/// Replaces the file in one step, so that a failure or an interrupt leaves the old one whole.
/// Devices, pipes and files that cannot be replaced, such as a bind mount, are written in place.
/// Throws InputError.
void write_file(const std::string& path, std::string_view text);

/// True if the path leads to the file or pipe that is standard output.
bool is_standard_output(const std::string& path);

bool file_has_content(const std::string& path);

/// True if both paths lead to the same file, or would once it is written.
bool same_file(const std::string& first, const std::string& second);

}  // namespace radverify
