#include <fmt/format.h>

#include "reports/results.hpp"

namespace radverify {
namespace {

std::string toml_key(const std::string& text) {
  std::string key = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    const bool plain = code >= ' ' && code != 0x7f && letter != '"' && letter != '\\';
    key += plain ? std::string(1, letter) : fmt::format("\\u{:04x}", code);
  }
  return key + '"';
}

}  // namespace

std::string to_toml(const Baseline& baseline) {
  std::string text = "# Written by `radverify check --save-baseline`.\nformat = 1\n";
  for (const auto& [check, figures] : baseline) {
    text += fmt::format("\n[baseline.{}]\n", toml_key(check));
    for (const auto& [name, value] : figures)
      text += fmt::format("{} = {:.16e}\n", toml_key(name), value);
  }
  return text;
}

}  // namespace radverify
