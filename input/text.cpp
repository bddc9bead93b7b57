#include "input/text.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <system_error>

#include "radverify/errors.hpp"

namespace radverify {
namespace {

using namespace std::string_view_literals;

constexpr char32_t replacement_character = 0xFFFD;
constexpr char32_t byte_order_mark = 0xFEFF;

void append_utf8(std::string& text, char32_t code) {
  if (code == byte_order_mark) return;  // joined files have them in the middle too
  if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = replacement_character;
  const int extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> lead{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[extra] | (code >> (6 * extra)));
  for (int i = extra - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian,
                      std::string_view source) {
  if (bytes.size() % width != 0) {
    throw InputError(fmt::format("{}: this UTF-{} file is cut short", source, 8 * width));
  }
  const auto unit = [&](std::size_t at) {
    char32_t code = 0;
    for (std::size_t i = 0; i < width && at < bytes.size(); ++i) {
      code = code << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    return code;
  };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += width) {
    char32_t code = unit(at);
    if (code >> 10 == 0x36 && unit(at + width) >> 10 == 0x37) {
      at += width;
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit(at) & 0x3FF);
    }
    append_utf8(text, code);
  }
  return text;
}

std::string from_utf8(std::string bytes) {
  if (std::ranges::all_of(bytes, [](unsigned char c) { return c < 0x80; })) return bytes;
  std::string text;
  for (std::size_t at = 0; at < bytes.size();) {
    const auto first = static_cast<unsigned char>(bytes[at++]);
    const std::size_t extra = first < 0xC2 ? 0 : first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3;
    char32_t code = extra == 0 ? first : first & (0x3F >> extra);
    std::size_t got = 0;
    for (; got < extra && (bytes[at + got] & 0xC0) == 0x80; ++got) {
      code = code << 6 | (bytes[at + got] & 0x3F);
    }
    const bool valid = first < 0x80 || (extra > 0 && got == extra && code >= 0x80);
    if (valid) at += extra;
    append_utf8(text, valid ? code : replacement_character);
  }
  return text;
}

std::string to_utf8(std::string bytes, std::string_view source) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return from_wide(bytes, 4, false, source);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return from_wide(bytes, 4, true, source);
  // Without a mark, UTF-16 shows in the zero halves of its first two ASCII characters.
  const auto zeros_at = [&](std::size_t i) {
    return bytes.size() >= 4 && bytes[i] == 0 && bytes[i + 2] == 0 && bytes[1 - i] != 0;
  };
  if (bytes.starts_with("\xFF\xFE") || zeros_at(1)) return from_wide(bytes, 2, false, source);
  if (bytes.starts_with("\xFE\xFF") || zeros_at(0)) return from_wide(bytes, 2, true, source);
  return from_utf8(std::move(bytes));
}

void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t size = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    // "\r\r\n" is what Python's csv module writes to a text file on Windows.
    const bool before_line_feed =
        text[i] == '\r' && (text[i + 1] == '\n' || (text[i + 1] == '\r' && text[i + 2] == '\n'));
    if (!before_line_feed) text[size++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(size);
}

std::optional<double> plain_number(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc::invalid_argument || end != text.data() + text.size()) return std::nullopt;
  if (error == std::errc()) return value;
  // Out of range: a long double tells an overflow from an underflow.
  return static_cast<double>(std::strtold(std::string(text).c_str(), nullptr));
}

}  // namespace

std::string decode_text(std::string bytes, std::string_view source) {
  const auto refuse = [&](std::string_view kind) {
    throw InputError(fmt::format("{}: this is {}; save it as plain text", source, kind));
  };
  if (bytes.starts_with("PK\3\4")) refuse("a spreadsheet or a zip archive");
  if (bytes.starts_with("\x89HDF")) {
    throw InputError(
        fmt::format("{}: this is an HDF5 file; radverify reads those from Python", source));
  }
  if (bytes.starts_with("\x1F\x8B")) refuse("a gzip file");
  std::string text = to_utf8(std::move(bytes), source);
  if (text.find('\0') != std::string::npos) refuse("a binary file, or text with NUL bytes");
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  unify_line_ends(text);
  return text;
}

std::string read_text(const std::string& path, std::size_t max_bytes) {
  const auto fail = [&] {
    throw InputError(
        fmt::format("{}: cannot be read: {}", path, std::generic_category().message(errno)));
  };
  const auto require_size = [&](std::size_t size) {
    if (size <= max_bytes) return;
    throw InputError(fmt::format("{}: larger than the limit of {} MiB", path, max_bytes >> 20));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> opened(
      path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  std::FILE* file = path == "-" ? stdin : opened.get();
  struct stat status{};
  if (file == nullptr || fstat(fileno(file), &status) != 0) fail();
  require_size(status.st_size);
  std::string bytes;
  bytes.reserve(status.st_size);
  std::array<char, 1 << 16> block{};
  while (const std::size_t size = std::fread(block.data(), 1, block.size(), file)) {
    require_size(bytes.size() + size);
    bytes.append(block.data(), size);
  }
  if (std::ferror(file) != 0) fail();
  return decode_text(std::move(bytes), path);
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  if (const auto value = plain_number(text)) return value;
  std::string respelled(text);
  const std::size_t mark = text.find_first_of("dDqQ+-", 1);
  if (mark == std::string::npos) return std::nullopt;
  if (text[mark] != '+' && text[mark] != '-') {
    respelled[mark] = 'e';
  } else if (text.size() - mark == 4 && text.find('.') < mark) {
    respelled.insert(mark, "e");  // Fortran drops the letter from an exponent of three digits
  }
  return plain_number(respelled);
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && (text.front() == ' ' || text.front() == '\t')) text.remove_prefix(1);
  while (!text.empty() && (text.back() == ' ' || text.back() == '\t')) text.remove_suffix(1);
  return text;
}

}  // namespace radverify
