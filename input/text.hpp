// The one place where users' files are read and decoded.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace radverify {

inline constexpr std::size_t max_toml_bytes = std::size_t{1} << 20;
inline constexpr std::size_t max_table_bytes = std::size_t{512} << 20;

/// The decoded text of a file, or of standard input for "-". Throws InputError if it cannot be
/// read, is larger than `max_bytes` or is not text.
std::string read_text(const std::string& path, std::size_t max_bytes);

/// Valid UTF-8 with "\n" line ends and no byte-order mark, from UTF-8, UTF-16 or UTF-32 with any
/// line ends. Bytes of a legacy code page become U+FFFD, so they cannot pass for a number or key.
std::string decode_text(std::string bytes, std::string_view source);

/// A whole string as a number, correctly rounded: "1e-3", "+.5", Fortran's "1.0D-3" and
/// "1.0-300", "nan", "inf".
std::optional<double> parse_number(std::string_view text);

std::string_view trimmed(std::string_view text);

}  // namespace radverify
